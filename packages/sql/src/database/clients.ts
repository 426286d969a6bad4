import type { Socket } from 'node:net';
import type { PoolClient } from 'pg';
import { cancelStatement } from './cancel.js';

/** How long a server gets to hang up after we have. */
const GOODBYE_MS = 1000;
const MAX_ABANDONED = 1000;

const socketOf = (client: PoolClient): Socket =>
  (client as unknown as { connection: { stream: Socket } }).connection.stream;

/** The open connections of one pool, and what becomes of those that stop answering. */
export class Clients {
  /** When each was opened. */
  readonly #open = new Map<PoolClient, number>();
  /** When each was opened, by the id of its process on the server. */
  readonly #abandoned = new Map<number, number>();
  #silenceAt = -Infinity;

  add(client: PoolClient): void {
    const socket = socketOf(client);
    this.#open.set(client, performance.now());
    socket.once('close', () => this.#open.delete(client));
    socket.once('finish', () => socket.setTimeout(GOODBYE_MS, () => socket.destroy()));
  }

  /** What has silenced one connection, such as a firewall or a failover, has hit the older ones too. */
  noteSilence(): void {
    this.#silenceAt = performance.now();
  }

  isSuspect(client: PoolClient): boolean {
    return (this.#open.get(client) ?? -Infinity) <= this.#silenceAt;
  }

  /** Closes the connection in the middle of a statement. */
  cut(client: PoolClient): void {
    const openedAt = this.#open.get(client);
    if (openedAt === undefined) return;
    this.#open.delete(client);
    cancelStatement(client);
    socketOf(client).destroy();
    const { processID } = client as unknown as { processID: unknown };
    if (typeof processID === 'number' && this.#abandoned.size < MAX_ABANDONED)
      this.#abandoned.set(processID, openedAt);
  }

  cutThoseInUse(): void {
    for (const client of this.#open.keys()) if (!socketOf(client).writableEnded) this.cut(client);
  }

  /**
   * The server may never have heard of a cut, and would keep that transaction's locks. A process id
   * can be used again, and a pooler makes its own up, so the age must match too.
   */
  async endAbandoned(run: (text: string) => Promise<unknown>): Promise<void> {
    if (this.#abandoned.size === 0) return;
    const abandoned = [...this.#abandoned];
    this.#abandoned.clear();
    const rows = abandoned.map(([id, at]) => `(${id}, ${Math.round(performance.now() - at)})`);
    try {
      await run(`select pg_terminate_backend(pid)
        from pg_stat_activity join (values ${rows.join()}) as cut (id, age) on pid = id
        where pid <> pg_backend_pid() and usename = session_user
          and backend_start < now() - (age - 500) * interval '1 ms'
          and backend_start > now() - (age + 10000::int8) * interval '1 ms'`);
    } catch (error) {
      // If the connection is at fault, its holder hears of it with the next statement.
      if ((error as { status?: number }).status !== 503) return;
      for (const [id, at] of abandoned) this.#abandoned.set(id, at);
    }
  }
}
