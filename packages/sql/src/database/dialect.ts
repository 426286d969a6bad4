import {
  PostgresAdapter,
  PostgresIntrospector,
  PostgresQueryCompiler,
  type CompiledQuery,
  type DatabaseConnection,
  type Dialect,
  type Driver,
  type QueryResult,
} from 'kysely';
import type { Connection, Connections } from './connection.js';

const WRITES = new Set(['INSERT', 'UPDATE', 'DELETE', 'MERGE']);
let cursors = 0;

class KyselyConnection implements DatabaseConnection {
  constructor(readonly inner: Connection) {}

  async executeQuery<Row>({
    sql,
    parameters,
    timeoutMs,
  }: CompiledQuery & { timeoutMs?: number }): Promise<QueryResult<Row>> {
    const { rows, rowCount, command = '' } = await this.inner.query(sql, parameters, timeoutMs);
    return {
      rows: rows as Row[],
      numAffectedRows: WRITES.has(command) ? BigInt(rowCount) : undefined,
    };
  }

  async *streamQuery<Row>(
    { sql, parameters }: CompiledQuery,
    chunkSize = 100,
  ): AsyncIterableIterator<QueryResult<Row>> {
    const { inner } = this;
    const cursor = `lantern_cursor_${++cursors}`;
    let failed = false;
    // A cursor lives in a transaction.
    await inner.begin();
    try {
      await inner.query(`declare ${cursor} no scroll cursor for ${sql}`, parameters);
      for (;;) {
        const { rows } = await inner.query(
          `fetch ${Math.max(1, Math.trunc(chunkSize))} from ${cursor}`,
        );
        if (rows.length === 0) return;
        yield { rows: rows as Row[] };
      }
    } catch (error) {
      failed = true;
      throw error;
    } finally {
      // The reader may have written meanwhile, also if it has left early.
      await (failed
        ? inner.rollback()
        : inner.query(`close ${cursor}`).then(
            () => inner.commit(),
            () => inner.rollback(),
          ));
    }
  }
}

const inner = (connection: DatabaseConnection): Connection =>
  (connection as KyselyConnection).inner;

const onSavepoint =
  (command: string) =>
  async (connection: DatabaseConnection, name: string): Promise<void> =>
    void (await inner(connection).query(`${command} "${name.replaceAll('"', '""')}"`));

/** Kysely's PostgreSQL dialect, over connections that know the unit of work. */
export function createDialect(connections: Connections, close: () => Promise<void>): Dialect {
  const driver: Driver = {
    init: () => Promise.resolve(),
    acquireConnection: async () => new KyselyConnection(await connections.connect()),
    beginTransaction: (connection, { isolationLevel, accessMode }) =>
      inner(connection).begin(isolationLevel, accessMode),
    commitTransaction: (connection) => inner(connection).commit(),
    rollbackTransaction: (connection) => inner(connection).rollback(),
    savepoint: onSavepoint('savepoint'),
    rollbackToSavepoint: onSavepoint('rollback to savepoint'),
    releaseSavepoint: onSavepoint('release savepoint'),
    releaseConnection: (connection) => inner(connection).release(),
    destroy: close,
  };
  return {
    createDriver: () => driver,
    createAdapter: () => new PostgresAdapter(),
    createQueryCompiler: () => new PostgresQueryCompiler(),
    createIntrospector: (db) => new PostgresIntrospector(db),
  };
}
