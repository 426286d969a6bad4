import type { Connection, Query, QueryResult } from 'pg';

/** What pg calls on a submitted query, beyond what its types declare. */
interface Handlers {
  requiresPreparation(): boolean;
  prepare(connection: Connection): void;
  handleDataRow(message: unknown): void;
  handleCommandComplete(message: unknown, connection: Connection): void;
}

type Done = (error: Error | undefined, result: QueryResult) => void;
type Base = new (config: object) => Query & Handlers;
type Timed = new (text: string, values: unknown[], timeoutMs: number, done: Done) => Query;

/**
 * A statement with a time limit of its own, in one round trip. All before one Sync is one
 * transaction, so the local setting covers the statement, and ends with it.
 */
export function timedQueryClass(base: typeof Query): Timed {
  return class extends (base as unknown as Base) {
    #limited = false;
    readonly #timeoutMs: number;

    constructor(text: string, values: unknown[], timeoutMs: number, callback: Done) {
      super({ text, values, callback });
      this.#timeoutMs = timeoutMs;
    }

    /** Also with no values. pg has an option for this only from 8.12 on. */
    override requiresPreparation(): boolean {
      return true;
    }

    override prepare(connection: Connection): void {
      const text = "select set_config('statement_timeout', $1, true)";
      connection.parse({ name: '', text, types: [] }, true);
      connection.bind({ values: [String(this.#timeoutMs)] }, true);
      connection.execute({}, true);
      super.prepare(connection);
    }

    override handleDataRow(message: unknown): void {
      if (this.#limited) super.handleDataRow(message);
    }

    override handleCommandComplete(message: unknown, connection: Connection): void {
      if (this.#limited) super.handleCommandComplete(message, connection);
      this.#limited = true;
    }
  };
}
