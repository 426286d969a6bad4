import type { Server as HttpServer, ServerResponse } from 'node:http';
import type { Http2Session, Http2Stream } from 'node:http2';
import type { Server, Socket } from 'node:net';

const SWEEP_MS = 50;

/** An HTTP/2 server has neither method, or only the first. */
type AnyServer = Server & Partial<Pick<HttpServer, 'closeIdleConnections' | 'closeAllConnections'>>;

const watched = new WeakMap<Server, Connections>();

/** The connections of `server`, watched from the first call on. */
export function connectionsOf(server: Server): Connections {
  let connections = watched.get(server);
  if (connections === undefined) watched.set(server, (connections = new Connections(server)));
  return connections;
}

/**
 * Node lists only the connections that speak HTTP/1. Upgraded sockets and HTTP/2 sessions can be
 * ended only by someone who saw them come.
 */
export class Connections {
  readonly #server: AnyServer;
  readonly #sockets = new Set<Socket>();
  readonly #sessions = new Set<Http2Session>();

  constructor(server: Server) {
    this.#server = server;
    server.on('connection', (socket) => keepWhileOpen(this.#sockets, socket));
    server.on('session', (session: Http2Session) => keepWhileOpen(this.#sessions, session));
  }

  /** Stops listening, and ends each connection when it is idle. Gives how many it cut at the limit. */
  async close(timeoutMs: number): Promise<number> {
    const server = this.#server;
    // A connection that is never idle ends after its next request.
    const onRequest = (_: unknown, res: ServerResponse): void => void (res.shouldKeepAlive = false);
    const onStream = ({ session }: Http2Stream): void =>
      session && keepWhileOpen(this.#sessions, session);
    // The first listener of `request` would make an HTTP/2 server answer in another way.
    if (server.listenerCount('request') > 0) server.prependListener('request', onRequest);
    server.on('stream', onStream);

    let cut = 0;
    // `close` ends only the connections that are idle at that moment.
    const sweep = setInterval(() => this.#endIdle(), SWEEP_MS).unref();
    const limit = setTimeout(() => {
      server.getConnections((_, count) => {
        cut = count;
        this.#endAll();
      });
    }, timeoutMs);
    // Its only error says that it was closed before, and it still waits for the connections then.
    await new Promise((resolve) => server.close(resolve));
    clearInterval(sweep);
    clearTimeout(limit);
    server.off('request', onRequest).off('stream', onStream);
    // A server closes before its sockets do, and their requests end only then. Node closes sockets
    // after the immediates of a turn, and one with TLS takes a turn more.
    for (let turn = 0; turn < 3; turn++) await new Promise(setImmediate);
    return cut;
  }

  #endIdle(): void {
    this.#server.closeIdleConnections?.();
    for (const session of this.#sessions) session.close();
    // Browsers connect ahead of need, and Node takes such a connection for a busy one.
    for (const socket of this.#sockets) if (socket.bytesRead === 0) socket.destroy();
  }

  #endAll(): void {
    this.#server.closeAllConnections?.();
    for (const each of [...this.#sessions, ...this.#sockets]) each.destroy();
  }
}

function keepWhileOpen<Item extends Socket | Http2Session>(open: Set<Item>, item: Item): void {
  if (open.has(item)) return;
  open.add(item);
  item.once('close', () => open.delete(item));
}
