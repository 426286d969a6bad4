import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';

type Write = (this: Socket, ...args: unknown[]) => boolean;

/** Gives the status that was written straight to the socket, if any, and stops watching. */
export type UpgradeTap = () => number | undefined;

/** A WebSocket server answers on the socket itself, so the response never learns the status. */
export function tapUpgrade(req: IncomingMessage, res: ServerResponse): UpgradeTap | undefined {
  if (req.headers.upgrade === undefined || res.socket === null || res.headersSent) return undefined;
  const { socket } = req;
  if (req.httpVersionMajor >= 2 || socket === null) return undefined;

  const members = socket as unknown as { write: Write };
  const { write } = members;
  let status: number | undefined;
  let watching = true;

  function stop(): number | undefined {
    watching = false;
    if (members.write === writeAndWatch) members.write = write;
    return status;
  }
  function writeAndWatch(this: Socket, ...args: unknown[]): boolean {
    if (watching && !res.headersSent) {
      const [chunk] = args;
      const start = Buffer.isBuffer(chunk) ? chunk.toString('latin1', 0, 12) : String(chunk);
      const found = /^HTTP\/1\.[01] (101|[2-5]\d\d)/.exec(start)?.[1];
      status = found === undefined ? undefined : Number(found);
    }
    stop();
    return write.apply(this, args);
  }
  members.write = writeAndWatch;
  return stop;
}
