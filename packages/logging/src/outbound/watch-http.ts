// Watches node:http and node:https. Node 20's channels tell of a request only once its headers have
// gone, and not in its caller's context, so three methods are wrapped.
import { AsyncResource } from 'node:async_hooks';
import { Agent, ClientRequest, type IncomingMessage } from 'node:http';
import { isUint8Array } from 'node:util/types';
import { attempt, headersOf, tap, urlOf, type Begin, type Watching } from './watched-call.js';

type Method = (this: ClientRequest, ...args: unknown[]) => unknown;

const WATCH = Symbol.for('koa-lantern.outbound-watch.v1');

/** Follows one request from its constructor on. */
class RequestWatch {
  /** As the agent was told it. A request does not keep it. */
  port: unknown;
  readonly #scope = new AsyncResource('koa-lantern:outbound');
  #watching: Partial<Watching> | undefined;
  #isGivenUp = false;

  constructor(
    private readonly request: ClientRequest,
    private readonly begin: Begin,
  ) {
    tap(request, 'emit', (event: string, value: unknown) => this.#onEvent(event, value));
    tap(request, 'destroy', (error: unknown) => (this.#isGivenUp ||= !error && !request.destroyed));
    for (const name of ['write', 'end'] as const) {
      const method = Reflect.get(request, name) as Method;
      // Node is called first, since only then are the headers final.
      const recording = (...args: unknown[]): unknown => {
        const isOpen = !request.writableEnded;
        const result = method.apply(request, args);
        if (isOpen) attempt(() => this.#record(args[0], args[1], name === 'end'));
        return result;
      };
      Object.defineProperty(request, name, {
        value: recording,
        writable: true,
        configurable: true,
      });
    }
  }

  /** Gives the headers to write, with the ids. A list stands for all that are given in the options. */
  complete(headers: unknown): unknown {
    const ids = this.#open(Array.isArray(headers) ? headers : undefined).ids ?? [];
    if (Array.isArray(headers)) return headers.concat(Array.isArray(headers[0]) ? ids : ids.flat());
    for (const [name, value] of ids) this.request.setHeader(name, value);
    return headers;
  }

  #open(list: unknown[] = Object.entries(this.request.getHeaders())): Partial<Watching> {
    if (this.#watching !== undefined) return this.#watching;
    this.#watching = {};
    const { protocol, host, path, method } = this.request;
    const headers = headersOf(Array.isArray(list[0]) ? list.flat() : list);
    const name = host.includes(':') ? `[${host}]` : host;
    // With no agent, or before it, only the `Host` header has the port.
    const named = headers.get('host');
    const port = this.port ?? (named?.startsWith(`${name}:`) ? named.slice(name.length + 1) : '');
    const call = { method, url: urlOf(`${protocol}//${name}:${port as string}`, path), headers };
    return (this.#watching = this.#scope.runInAsyncScope(this.begin, undefined, call) ?? {});
  }

  #record(chunk: unknown, encoding: unknown, isLast: boolean): void {
    const call = this.#watching?.call;
    const named =
      typeof encoding === 'string' && Buffer.isEncoding(encoding) ? encoding : undefined;
    if (typeof chunk === 'string' || isUint8Array(chunk)) call?.sent(chunk, named);
    if (isLast) call?.sentAll();
  }

  #onEvent(event: string, value: unknown): void {
    if (event === 'error' || event === 'close') {
      const isAborted = this.#isGivenUp || event === 'close';
      return this.#open().call?.failed(isAborted ? { name: 'AbortError' } : value);
    }
    const call = this.#watching?.call;
    if (call === undefined || !['response', 'upgrade', 'connect'].includes(event)) return;
    const response = value as IncomingMessage;
    call.answered(response.statusCode!, headersOf(response.rawHeaders));
    if (event !== 'response') return call.receivedAll();
    // A `data` listener would start the flow.
    tap(response, 'push', (chunk: Uint8Array | null) => {
      if (chunk !== null) call.received(chunk);
      else if (response.complete) call.receivedAll();
    });
  }
}

export function watchHttp(begin: Begin): () => void {
  let isOn = true;

  /** Every constructor sets a header or stores them all. */
  function watchOf(request: ClientRequest & { [WATCH]?: RequestWatch }): RequestWatch | undefined {
    if (!isOn || request.headersSent) return undefined;
    if (!(WATCH in request))
      Object.defineProperty(request, WATCH, { value: new RequestWatch(request, begin) });
    return request[WATCH];
  }

  function wrap(
    owner: object,
    name: string,
    before: (self: ClientRequest, args: unknown[]) => unknown,
  ): () => void {
    const prototype = owner as Record<string, Method>;
    const parent = Object.getPrototypeOf(prototype) as typeof prototype;
    const own = Object.getOwnPropertyDescriptor(prototype, name);
    function wrapped(this: ClientRequest, ...args: unknown[]): unknown {
      attempt(() => before(this, args));
      return ((own?.value as Method | undefined) ?? parent[name]!).apply(this, args);
    }
    prototype[name] = wrapped;
    return () => {
      // If someone has wrapped ours since, it stays, and does nothing.
      if (prototype[name] !== wrapped) return;
      if (own === undefined) Reflect.deleteProperty(prototype, name);
      else Object.defineProperty(prototype, name, own);
    };
  }

  const undoings = [
    wrap(Agent.prototype, 'addRequest', (_agent, [request, options]) => {
      const watch = watchOf(request as ClientRequest);
      if (watch) watch.port = (options as { port?: unknown }).port;
    }),
    wrap(ClientRequest.prototype, 'setHeader', watchOf),
    wrap(
      ClientRequest.prototype,
      '_storeHeader',
      (request, args) => (args[1] = watchOf(request)?.complete(args[1]) ?? args[1]),
    ),
  ];
  return () => {
    isOn = false;
    for (const undo of undoings) undo();
  };
}
