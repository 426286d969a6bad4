import { currentUnitOfWork } from '@koa-lantern/scope';
import { runUnit } from '@koa-lantern/scope/internal';
import type { Kysely } from 'kysely';
import type { Database } from '../database/open-database.js';
import { sql } from './fragment.js';
import type { Row, Sql } from './model.js';
import type { Suspect } from './scope.js';

export type Run = (statement: Sql) => Promise<Row[]>;

export const CANCELLED = '57014';

function runOn<Tables>(db: Kysely<Tables>): Run {
  return async (statement) => (await db.executeQuery(statement.compile(db))).rows as Row[];
}

export function sqlStateOf(error: unknown): string {
  const { code, severity } = Object(error) as { code?: unknown; severity?: unknown };
  return typeof code === 'string' && severity !== undefined ? code : '';
}

/** The database cannot hold or calculate a value. */
export function isDataFault(error: unknown): boolean {
  return sqlStateOf(error).startsWith('22');
}

/**
 * Runs `work` in a transaction, or in a savepoint of the ambient one, which then outlives a failure.
 * The time limit ends with the work.
 */
export function atomically<Tables, Result>(
  { db, kind }: Database<Tables>,
  timeoutMs: number,
  work: (run: Run) => Promise<Result>,
): Promise<Result> {
  const run = runOn(db);
  const nested = currentUnitOfWork() !== undefined;
  const limit = (value: unknown): Sql => sql`set_config('statement_timeout', ${value}, true)`;

  async function timed(): Promise<Result> {
    const before = sql`current_setting('statement_timeout') as before`;
    const [setting] = await run(sql`select ${before}, ${limit(String(timeoutMs))}`);
    const result = await work(run);
    // A rollback would restore it too, but would undo what others in the unit wrote meanwhile.
    if (nested) await run(sql`select ${limit(setting!.before)}`);
    return result;
  }

  return runUnit(kind === 'pglite' ? () => work(run) : timed, { mode: 'savepoint' });
}

/** Like `atomically`, with fewer round trips for work that only reads. */
export function reading<Tables, Result>(
  database: Database<Tables>,
  timeoutMs: number,
  work: (run: Run) => Promise<Result>,
): Promise<Result> {
  if (currentUnitOfWork() !== undefined) return atomically(database, timeoutMs, work);
  const { db } = database;
  return work(async (statement) => {
    const { query, queryId, sql: text, parameters } = statement.compile(db);
    const timed = { query, queryId, sql: text, parameters, timeoutMs };
    return (await db.executeQuery(timed)).rows as Row[];
  });
}

/** The database does not say which value it has refused, so each is tried alone. */
export async function findCulprit<Tables>(
  database: Database<Tables>,
  timeoutMs: number,
  suspects: readonly Suspect[],
): Promise<Error | undefined> {
  for (const { probe, blame } of suspects) {
    try {
      await reading(database, timeoutMs, (run) => run(probe()));
    } catch (error) {
      if (isDataFault(error)) return blame();
    }
  }
  return undefined;
}
