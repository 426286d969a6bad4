import { runInFrame } from '@koa-lantern/context/internal';
import { kindOf, mayWarn } from '@koa-lantern/shared';
import type { EngineResult } from './engine.js';

/** After a use. The sooner, the less there is to do at once. */
const DELAY_MS = 100;
/** Of write-ahead log since the last checkpoint. */
const DUE_BYTES = 8 * 2 ** 20;

const WRITTEN = `select pg_current_wal_insert_lsn() - redo_lsn as bytes from pg_control_checkpoint()`;

/** Like autovacuum, it lets a table have a share of dead rows, since each pass reads all indexes. */
const LITTERED = `
  select format('%I.%I', schemaname, stats.relname) as name
  from pg_stat_all_tables stats join pg_class on pg_class.oid = relid
  where relkind in ('r', 'm', 't') and n_dead_tup > 50 + 0.1 * greatest(reltuples, n_live_tup)`;

/** PGlite has no background processes. This does the work of autovacuum and the checkpointer. */
export class Upkeep {
  readonly #warnedAt = new Map<string, number>();
  #timer: NodeJS.Timeout | undefined;
  #isStopped = false;

  /** `run` waits for its turn like any other statement, so requests get theirs between the steps. */
  constructor(private readonly run: (text: string) => Promise<EngineResult>) {}

  noteUse(): void {
    if (this.#timer !== undefined || this.#isStopped) return;
    const start = (): void => void this.#tidy().finally(() => (this.#timer = undefined));
    // Outside the context, or the timer would keep a request in memory.
    this.#timer = runInFrame(undefined, () => setTimeout(start, DELAY_MS).unref());
  }

  stop(): void {
    this.#isStopped = true;
    clearTimeout(this.#timer);
  }

  async #tidy(): Promise<void> {
    if (Number((await this.#step(WRITTEN))[0]?.bytes ?? 0) < DUE_BYTES) return;
    await this.#step('select pg_stat_force_next_flush()');
    for (const { name } of await this.#step(LITTERED))
      await this.#step(`vacuum (process_toast false) ${String(name)}`);
    await this.#step('checkpoint');
  }

  /** Never rejects: a table that is gone by now must not cost the others their turn. */
  async #step(text: string): Promise<EngineResult['rows']> {
    try {
      return this.#isStopped ? [] : (await this.run(text)).rows;
    } catch (error) {
      const kind = kindOf(error);
      if (!['LANTERN_DATABASE_BUSY', '42P01'].includes(kind) && mayWarn(this.#warnedAt, kind)) {
        const message = `The embedded database could not be tidied (${kind}), so its folder may grow.`;
        process.emitWarning(message, { code: 'LANTERN_DATABASE_UPKEEP' });
      }
      return [];
    }
  }
}
