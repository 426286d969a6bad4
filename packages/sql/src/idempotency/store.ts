import type { IdempotencyClaim, IdempotencyStore } from '@koa-lantern/contracts';
import { conflict } from '@koa-lantern/result';
import { afterCommit } from '@koa-lantern/scope';
import { runUnit } from '@koa-lantern/scope/internal';
import { invalidOption, is } from '@koa-lantern/shared';
import type { Database } from '../database/open-database.js';
import { CLAIM, FIND, MIGRATIONS, PRUNE, PRUNE_ROWS, SAVE } from './statements.js';

interface Connection extends Pick<Database, 'kind' | 'executeSql'> {
  migrate(owner: string, migrations: Readonly<Record<string, string>>): Promise<unknown>;
}

const PRUNE_EVERY_MS = 60_000;
const SERIALIZATION_FAILURE = '40001';
const RUNNING = { state: 'running' } as const;
const DATABASE = is.withMethods('a database from openDatabase()', 'executeSql', 'migrate');

/** The keys that are held on each PGlite, which no other process can have open. */
const heldKeys = new WeakMap<Connection, Set<string>>();

/**
 * Keeps idempotency keys in the table `lantern_idempotency`, which it creates. A reply commits with
 * the handler's writes, or neither does.
 *
 * @example
 * router.post('/orders', idempotency({ store: await createSqlIdempotencyStore(database) }), place);
 */
export async function createSqlIdempotencyStore(database: Connection): Promise<IdempotencyStore> {
  if (!DATABASE.accepts(database)) {
    throw invalidOption('createSqlIdempotencyStore', 'database', DATABASE.expected, database);
  }
  await database.migrate('lantern_idempotency', MIGRATIONS);
  const held = heldKeys.get(database) ?? new Set<string>();
  heldKeys.set(database, held);
  let pruneAt = 0;

  async function find(key: string): Promise<IdempotencyClaim | undefined> {
    const [row] = (await database.executeSql(FIND, [key])).rows as { reply: Uint8Array }[];
    return row && { state: 'done', value: row.reply };
  }

  async function pruneIdempotencyKeys(): Promise<void> {
    if (Date.now() < pruneAt) return;
    pruneAt = Date.now() + PRUNE_EVERY_MS;
    if ((await database.executeSql(PRUNE)).rowCount === PRUNE_ROWS) pruneAt = 0;
  }

  function claimed(key: string): IdempotencyClaim {
    let isHeld = true;
    function release(): void {
      if (isHeld) held.delete(key);
      isHeld = false;
    }
    async function save(value: Uint8Array, ttlMs: number): Promise<void> {
      const { rowCount } = await database.executeSql(SAVE, [key, value, ttlMs]);
      // The last fence: whatever became of the lock, two runs cannot both commit.
      if (rowCount !== 1) throw conflict('Another request with this idempotency key has finished.');
      // In this order: a retry that waits for the key may hold the connection that pruning needs.
      afterCommit(release);
      afterCommit(pruneIdempotencyKeys);
    }
    return { state: 'claimed', lock: { save, release } };
  }

  /** The lock is the transaction's: it lasts as long as the handler, and dies with the process. */
  async function claimOnServer(key: string): Promise<IdempotencyClaim> {
    try {
      if ((await database.executeSql(CLAIM, [key])).rowCount === 1) return claimed(key);
    } catch (error) {
      // The reply was committed after this transaction's snapshot was taken.
      if (codeOf(error) === SERIALIZATION_FAILURE) return RUNNING;
      throw error;
    }
    return (await find(key)) ?? RUNNING;
  }

  /** A lock in the database would take the only connection for as long as the handler runs. */
  async function claimInProcess(key: string): Promise<IdempotencyClaim> {
    if (held.has(key)) return RUNNING;
    held.add(key);
    let claim: IdempotencyClaim | undefined;
    try {
      const found = await runUnit(() => find(key), { mode: 'none' }).catch((error: unknown) => {
        if (codeOf(error) === 'LANTERN_WOULD_DEADLOCK') return find(key);
        throw error;
      });
      return (claim = found ?? claimed(key));
    } finally {
      if (claim?.state !== 'claimed') held.delete(key);
    }
  }

  return {
    transactional: true,
    claim: database.kind === 'pglite' ? claimInProcess : claimOnServer,
  };
}

function codeOf(error: unknown): unknown {
  const { code, cause } = Object(error) as { code?: unknown; cause?: { code?: unknown } };
  return cause?.code ?? code;
}
