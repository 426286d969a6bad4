import { randomUUID } from 'node:crypto';
import { runUnit, statementLimit } from '@koa-lantern/scope/internal';
import { kindOf, mayWarn } from '@koa-lantern/shared';
import type { JobDatabase } from '../database.js';
import { prune } from '../manage.js';
import type { Row } from '../rows.js';
import type { Runtime } from '../runtime.js';
import { claim } from './claim.js';
import { isOutage, promptly } from './deadline.js';
import { recover, renew } from './leases.js';
import { Loop } from './loop.js';
import { announce, judgeUnhandled, leave } from './presence.js';
import { Run } from './run.js';
import { settle } from './settle.js';

const UPKEEP_MS = 300_000;
const UPKEEP_STATEMENT_MS = 60_000;
const LONGEST_PATIENCE_MS = 20;
/** How long a stop still waits for the database, once it has aborted the runs. */
const LAST_WORDS_MS = 2000;

/** Those on which this process has had a worker. */
const used = new WeakSet<JobDatabase>();

/** Runs due jobs in this process, from its creation until `stop`. */
export class Worker {
  readonly #runtime: Runtime;
  readonly #id = randomUUID();
  readonly #runs = new Map<Run, Promise<void>>();
  readonly #dispatch: Loop;
  readonly #heartbeat: Loop;
  readonly #recovery: Loop;
  readonly #upkeep: Loop;
  readonly #presence: Loop;
  /** Jobs that an outage has left marked as running. They get their attempt back when it is over. */
  readonly #unsettled = new Set<Row>();
  /**
   * The runs of the last claim, if it left jobs waiting. A claim costs nearly the same for one job
   * as for many, so when the first ends, the others get the time of two claims to end too.
   */
  #batch: { ended: Promise<unknown>; patienceMs: number } | undefined;
  /** The time for stopping is over, and a claim that was under way is given back. */
  #isTooLate = false;
  #outageAt = -Infinity;
  /** By the error's code. */
  readonly #warnedAt = new Map<string, number>();

  constructor(runtime: Runtime) {
    const { pollIntervalMs, leaseMs, handlerGraceMs } = runtime.settings;
    const loop = (step: () => Promise<boolean | void>, pauseMs: number): Loop =>
      new Loop(() => step().catch((error: unknown) => this.#warn(error)), pauseMs);
    this.#runtime = runtime;
    this.#recovery = loop(() => promptly(runtime, () => this.#recover()), leaseMs / 4);
    this.#dispatch = loop(() => this.#fill(), pollIntervalMs);
    this.#heartbeat = loop(
      () => promptly(runtime, () => this.#beat()),
      Math.min(pollIntervalMs, leaseMs / 4),
    );
    this.#presence = loop(
      () => promptly(runtime, () => this.#showPresence()),
      Math.min(Math.max(pollIntervalMs, handlerGraceMs / 4), leaseMs / 4),
    );
    this.#upkeep = loop(
      () => statementLimit.run(UPKEEP_STATEMENT_MS, () => this.#tidy()),
      UPKEEP_MS,
    );
  }

  wake(): void {
    this.#dispatch.wake();
  }

  withdraw(jobId: string): void {
    for (const run of this.#runs.keys())
      if (run.row.id === jobId.toLowerCase()) run.abort('withdrawn');
  }

  /** Gives the number of runs that had to be interrupted. */
  async stop(timeoutMs: number): Promise<number> {
    const finished = (async () => {
      await Promise.all([this.#dispatch, this.#recovery, this.#upkeep].map((each) => each.stop()));
      await Promise.all(this.#runs.values());
      await Promise.all([this.#heartbeat.stop(), this.#presence.stop()]);
      await promptly(this.#runtime, () => this.#leave()).catch((error) => this.#warn(error));
    })();
    if (await settlesWithin(finished, timeoutMs)) return 0;
    this.#isTooLate = true;
    const count = this.#runs.size;
    for (const run of this.#runs.keys()) run.abort('shutdown');
    void this.#heartbeat.stop();
    void this.#presence.stop();
    await settlesWithin(finished, LAST_WORDS_MS);
    return count;
  }

  get #room(): number {
    return this.#runtime.settings.maxConcurrency - this.#runs.size;
  }

  get #rows(): Row[] {
    return [...this.#runs.keys()].map(({ row }) => row);
  }

  async #fill(): Promise<boolean> {
    if (this.#room === 0) return false;
    if (this.#batch !== undefined) await settlesWithin(this.#batch.ended, this.#batch.patienceMs);
    this.#batch = undefined;
    if (this.#dispatch.isStopped) return false;
    const room = this.#room;
    const startedAt = performance.now();
    const onDoubt = (rows: Row[]): void => rows.forEach((row) => this.#unsettled.add(row));
    const rows = await promptly(this.#runtime, () => claim(this.#runtime, room, onDoubt));
    const patienceMs = Math.min(2 * (performance.now() - startedAt), LONGEST_PATIENCE_MS);
    const ended = Promise.all(rows.map((row) => this.#begin(row)));
    if (rows.length === room) this.#batch = { ended, patienceMs };
    return rows.length === room;
  }

  #begin(row: Row): Promise<void> {
    const run = new Run(this.#runtime, row);
    if (this.#isTooLate) run.abort('shutdown');
    const ended = run.start().then(() => {
      this.#runs.delete(run);
      if (run.isUnsettled) this.#unsettled.add(row);
      this.wake();
    });
    this.#runs.set(run, ended);
    return ended;
  }

  async #beat(): Promise<void> {
    const runs = [...this.#runs.keys()];
    if (runs.length > 0) {
      const ours = await renew(this.#runtime, this.#rows);
      for (const run of runs) if (!ours.has(run.row.triggerId!)) run.abort('withdrawn');
    }
    await this.#giveBack();
  }

  async #giveBack(): Promise<void> {
    for (const row of this.#unsettled) {
      try {
        await runUnit(() => settle(this.#runtime, row, 'interrupted'));
        this.#unsettled.delete(row);
      } catch (error) {
        // Any other failure would only come again. The job's lease runs out.
        if (!isOutage(error)) this.#unsettled.delete(row);
        throw error;
      }
    }
  }

  async #recover(): Promise<boolean> {
    const { database, settings } = this.#runtime;
    // An outage lets the leases of live workers run out too. They get the time to come back.
    if (performance.now() - this.#outageAt < settings.leaseMs / 2) return false;
    // Only one process can have a PGlite open, so whatever is running at its start is dead.
    const all = database.kind === 'pglite' && !used.has(database);
    used.add(database);
    return await recover(this.#runtime, [...this.#rows, ...this.#unsettled], all);
  }

  async #showPresence(): Promise<boolean> {
    await announce(this.#runtime, this.#id);
    return await judgeUnhandled(this.#runtime);
  }

  async #tidy(): Promise<void> {
    await prune(this.#runtime, () => !this.#upkeep.isStopped);
    await this.#runtime.triggers.sweep();
  }

  async #leave(): Promise<void> {
    await this.#giveBack();
    await leave(this.#runtime, this.#id);
  }

  #warn(err: unknown): void {
    if (isOutage(err)) {
      this.#outageAt = performance.now();
      for (const run of this.#runs.keys()) run.hasSeenOutage = true;
    }
    if (!mayWarn(this.#warnedAt, kindOf(err))) return;
    this.#runtime.writer.write('warn', { err }, 'the job worker could not use the database');
  }
}

async function settlesWithin(work: Promise<unknown>, ms: number): Promise<boolean> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<boolean>((resolve) => (timer = setTimeout(resolve, ms, false)));
  return Promise.race([work.then(() => true), late]).finally(() => clearTimeout(timer));
}
