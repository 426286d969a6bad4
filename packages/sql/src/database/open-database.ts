import { currentUnitOfWork } from '@koa-lantern/scope';
import { checkOptions, checkPeer, is, optionError } from '@koa-lantern/shared';
import { Kysely, type KyselyConfig } from 'kysely';
import { Connections } from './connection.js';
import { createDialect } from './dialect.js';
import type { Engine, SqlResult } from './engine.js';
import { migrate, type Migrations } from './migrate.js';
import { KYSELY } from './peers.js';
import { openPglite } from './pglite.js';
import { openPostgres } from './postgres.js';
import type { Explain } from './transaction.js';

export interface DatabaseOptions {
  /** A PostgreSQL server, as `postgres://user:password@host/name`. Default: `DATABASE_URL`. */
  url?: string;
  /** The folder of the embedded database, if there is no `url`. Default: `DATA_DIR`, else `.data`. */
  dataDir?: string;
  /** An embedded database that stores nothing, for tests. Default: false. */
  inMemory?: boolean;
  /** To a server. Default: 10. */
  maxConnections?: number;
  /** How long to wait for a connection, and for `close`. Default: 10,000. */
  connectTimeoutMs?: number;
  /** Kysely's own option. */
  log?: KyselyConfig['log'];
}

export interface Database<Tables = unknown> {
  readonly kind: 'postgres' | 'pglite';
  /** Inside a unit of work, its statements are part of that. Outside, each commits alone. */
  readonly db: Kysely<Tables>;
  /** The same for plain SQL with `$1` and so on. Without values, it may be several statements. */
  executeSql<Row = Record<string, unknown>>(
    this: void,
    text: string,
    values?: readonly unknown[],
  ): Promise<SqlResult<Row>>;
  /** Runs those steps of `owner` that have not run, in one transaction, and gives their names. */
  migrate(owner: string, migrations: Migrations<Tables>): Promise<string[]>;
  /** Waits up to `connectTimeoutMs` for the connections that are in use, and rolls the rest back. */
  close(): Promise<void>;
}

const connectionsByDb = new WeakMap<object, Connections>();

/**
 * Opens a PostgreSQL server, or else the embedded PGlite.
 *
 * @example
 * const database = await openDatabase<Tables>();
 * await database.migrate('shop', { '001_orders': 'create table orders (id serial primary key)' });
 */
export async function openDatabase<Tables = unknown>(
  options: DatabaseOptions = {},
): Promise<Database<Tables>> {
  checkOptions('openDatabase', options, {
    // Checked apart, because the message would quote the password.
    url: is.anything,
    dataDir: is.text,
    inMemory: is.boolean,
    maxConnections: is.integer(1),
    connectTimeoutMs: is.integer(1, 2 ** 31 - 1),
    log: is.either(is.function, is.listOf(is.oneOf('query', 'error'))),
  });
  checkPeer('openDatabase', KYSELY);
  const engine = await openEngine(options);
  const connections = new Connections(engine);
  let closing: Promise<void> | undefined;
  const close = (): Promise<void> => (closing ??= engine.close());

  const database: Database<Tables> = {
    kind: engine.kind,
    db: new Kysely<Tables>({ dialect: createDialect(connections, close), log: options.log }),
    async executeSql<Row>(text: string, values?: readonly unknown[]) {
      const connection = await connections.connect();
      try {
        const { rows, rowCount } = await connection.query(text, values);
        return { rows: rows as Row[], rowCount };
      } finally {
        await connection.release();
      }
    },
    migrate: (owner, migrations) => migrate(database, owner, migrations),
    close,
  };
  connectionsByDb.set(database.db, connections);
  return database;
}

/** Lets `explain` replace the error with which the ambient unit of work, if any, fails to commit. */
export async function explainCommit({ db }: Database, explain: Explain): Promise<void> {
  const connections = connectionsByDb.get(db);
  if (connections) (await currentUnitOfWork()?.enlist(connections))?.explainCommit(explain);
}

function openEngine(options: DatabaseOptions): Promise<Engine> {
  const { inMemory, dataDir, maxConnections = 10, connectTimeoutMs = 10_000 } = options;
  if (inMemory && (options.url ?? dataDir) !== undefined) {
    throw optionError('openDatabase: give "inMemory" without "url" and "dataDir".');
  }
  if (inMemory) return openPglite(undefined, connectTimeoutMs);
  // A variable must not send a program that names its folder to some server.
  const url = options.url ?? (dataDir === undefined ? variable('DATABASE_URL') : undefined);
  if (url === undefined)
    return openPglite(dataDir ?? variable('DATA_DIR') ?? '.data', connectTimeoutMs);
  if (typeof url === 'string' && /^postgres(?:ql)?:\/\//.test(url)) {
    return openPostgres({ url, maxConnections, connectTimeoutMs });
  }
  const name = options.url === undefined ? 'DATABASE_URL' : '"url"';
  throw optionError(
    `openDatabase: ${name} must be a URL such as postgres://user:password@host/name.`,
  );
}

function variable(name: string): string | undefined {
  return process.env[name]?.trim() || undefined;
}
