import { connect } from 'node:net';
import type { PoolClient } from 'pg';

const CANCEL_REQUEST = 80877102;
const GIVE_UP_MS = 5000;

/**
 * Asks the server to stop the client's statement. To hang up is not enough: the server notices that
 * only after the statement, and keeps the transaction's locks until then. This needs no free
 * connection, and poolers pass it on.
 */
export function cancelStatement(client: PoolClient): void {
  const { host, port, processID, secretKey } = client as unknown as Record<string, unknown>;
  if (typeof processID !== 'number' || typeof secretKey !== 'number') return;
  const request = Buffer.alloc(16);
  [request.length, CANCEL_REQUEST, processID, secretKey].forEach((field, at) =>
    request.writeInt32BE(field | 0, at * 4),
  );
  const socket = String(host).startsWith('/')
    ? connect(`${String(host)}/.s.PGSQL.${String(port)}`)
    : connect(Number(port), String(host));
  // If it fails, the statement runs to its end, and is rolled back then.
  socket.on('error', () => {}).setTimeout(GIVE_UP_MS, () => socket.destroy());
  socket.resume().write(request);
}
