import { runUnit } from '@koa-lantern/scope/internal';
import { invalidOption, is } from '@koa-lantern/shared';
import type { Kysely } from 'kysely';
import type { SqlResult } from './engine.js';

type ExecuteSql = <Row = Record<string, unknown>>(
  text: string,
  values?: readonly unknown[],
) => Promise<SqlResult<Row>>;

/** Steps by name, which run in the order of their names: SQL, or a function. */
export type Migrations<Tables = unknown> = Readonly<
  Record<string, string | ((db: Kysely<Tables>) => Promise<unknown>)>
>;

/** The bytes of "lantern". */
const LOCK = 0x6c616e7465726en;

const isStep = is.either(is.text, is.function);

/**
 * Kysely's own Migrator refuses a database that has a step which it does not know. In a rolling
 * deploy, that keeps the old version from starting again.
 */
export async function migrate<Tables>(
  { db, executeSql }: { db: Kysely<Tables>; executeSql: ExecuteSql },
  owner: string,
  migrations: Migrations<Tables>,
): Promise<string[]> {
  if (!is.text.accepts(owner)) throw invalidOption('migrate', 'owner', is.text.expected, owner);
  if (!is.object.accepts(migrations) || !Object.values(migrations).every(isStep.accepts)) {
    throw invalidOption('migrate', 'migrations', 'SQL texts or functions, by name', migrations);
  }

  async function applyMissing(): Promise<string[]> {
    await executeSql(`select pg_advisory_xact_lock(${LOCK})`);
    // Asked first, because `create table if not exists` needs the right to create.
    const { rows: found } = await executeSql("select to_regclass('lantern_migrations') as name");
    if (found[0]!.name === null) {
      await executeSql(`create table lantern_migrations (
        owner text not null,
        name text not null,
        applied_at timestamptz not null default now(),
        primary key (owner, name))`);
    }
    const { rows } = await executeSql('select name from lantern_migrations where owner = $1', [
      owner,
    ]);
    const applied = new Set(rows.map(({ name }) => name));
    const missing = Object.keys(migrations)
      .filter((name) => !applied.has(name))
      .sort(byName);
    for (const name of missing) {
      const step = migrations[name]!;
      await (typeof step === 'string' ? executeSql(step) : step(db));
      await executeSql('insert into lantern_migrations (owner, name) values ($1, $2)', [
        owner,
        name,
      ]);
    }
    return missing;
  }
  return await runUnit(applyMissing, { mode: 'new', isolation: 'read committed' });
}

/** `10_…` follows `9_…`. */
const byName = new Intl.Collator('en', { numeric: true }).compare;
