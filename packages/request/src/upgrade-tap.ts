import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';

type Method = (this: Socket, ...args: unknown[]) => unknown;

/** Gives the status that was written straight to the socket, if any, and stops watching. */
export type UpgradeTap = () => number | undefined;

/** A WebSocket server answers on the socket itself, so the response never learns the status. */
export function tapUpgrade(req: IncomingMessage, res: ServerResponse): UpgradeTap | undefined {
  if (req.headers.upgrade === undefined || res.socket === null || res.headersSent) return undefined;
  const { socket } = req;
  if (req.httpVersionMajor >= 2 || socket === null) return undefined;

  let status: number | undefined;
  let watching = true;
  // A refusal comes with `end`.
  const restorers = (['write', 'end'] as const).map((name) => {
    const members = socket as unknown as Record<typeof name, Method>;
    const method = members[name];
    function watched(this: Socket, ...args: unknown[]): unknown {
      if (watching && !res.headersSent) status = statusIn(args[0]);
      stop();
      return method.apply(this, args);
    }
    members[name] = watched;
    return () => members[name] === watched && (members[name] = method);
  });

  function stop(): number | undefined {
    watching = false;
    for (const restore of restorers) restore();
    return status;
  }
  return stop;
}

function statusIn(chunk: unknown): number | undefined {
  const start = Buffer.isBuffer(chunk) ? chunk.toString('latin1', 0, 12) : String(chunk);
  const found = /^HTTP\/1\.[01] (101|[2-5]\d\d)/.exec(start)?.[1];
  return found === undefined ? undefined : Number(found);
}
