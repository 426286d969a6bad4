import type { JobDatabase } from '../database.js';
import { prune } from '../manage.js';
import type { Row } from '../rows.js';
import { removeTriggers, type Runtime } from '../runtime.js';
import { claim } from './claim.js';
import { recover, renew } from './leases.js';
import { Loop } from './loop.js';
import { Run } from './run.js';

const UPKEEP_MS = 300_000;
const LONGEST_PATIENCE_MS = 20;
const QUIET_MS = 60_000;
/** How long a stop still waits for the database, once it has aborted the runs. */
const LAST_WORDS_MS = 2000;

/** Those on which this process has had a worker. */
const used = new WeakSet<JobDatabase>();

/** Runs due jobs in this process, from its creation until `stop`. */
export class Worker {
  readonly #runtime: Runtime;
  readonly #runs = new Map<Run, Promise<void>>();
  readonly #dispatch: Loop;
  readonly #heartbeat: Loop;
  readonly #recovery: Loop;
  readonly #upkeep: Loop;
  readonly #removal: Loop;
  #spent: string[] = [];
  /**
   * The runs of the last claim, if it left jobs waiting. A claim costs nearly the same for one job
   * as for many, so when the first ends, the others get as long as a claim takes to end too.
   */
  #batch: { ended: Promise<unknown>; patienceMs: number } | undefined;
  /** The time for stopping is over, and a claim that was under way is given back. */
  #isTooLate = false;
  #warnedAt = -QUIET_MS;

  constructor(runtime: Runtime) {
    const { pollIntervalMs, leaseMs } = runtime.settings;
    const loop = (step: () => Promise<boolean | void>, pauseMs: number): Loop =>
      new Loop(() => step().catch((error: unknown) => this.#warn(error)), pauseMs);
    this.#runtime = runtime;
    this.#recovery = loop(() => this.#recover(), leaseMs / 4);
    this.#dispatch = loop(() => this.#fill(), pollIntervalMs);
    this.#heartbeat = loop(() => this.#beat(), Math.min(pollIntervalMs, leaseMs / 4));
    // Many at a time, and apart from the claims, which would else wait for it.
    this.#removal = loop(() => this.#removeSpent(), pollIntervalMs);
    this.#upkeep = loop(async () => {
      await runtime.scheduler.sweep();
      await prune(runtime, () => !this.#upkeep.isStopped);
    }, UPKEEP_MS);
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
      await this.#heartbeat.stop();
      await this.#removal.stop();
      await this.#removeSpent();
    })();
    if (await settlesWithin(finished, timeoutMs)) return 0;
    this.#isTooLate = true;
    const count = this.#runs.size;
    for (const run of this.#runs.keys()) run.abort('shutdown');
    void this.#heartbeat.stop();
    void this.#removal.stop();
    await settlesWithin(finished, LAST_WORDS_MS);
    return count;
  }

  get #room(): number {
    return this.#runtime.settings.maxConcurrency - this.#runs.size;
  }

  get #rows(): Row[] {
    return [...this.#runs.keys()].map(({ row }) => row);
  }

  #removeSpent(): Promise<void> {
    return removeTriggers(this.#runtime, this.#spent.splice(0));
  }

  async #fill(): Promise<boolean> {
    if (this.#room === 0) return false;
    if (this.#batch !== undefined) await settlesWithin(this.#batch.ended, this.#batch.patienceMs);
    this.#batch = undefined;
    if (this.#dispatch.isStopped) return false;
    const room = this.#room;
    const startedAt = performance.now();
    const { rows, taken, spent } = await claim(this.#runtime, room);
    const patienceMs = Math.min(performance.now() - startedAt, LONGEST_PATIENCE_MS);
    this.#spent.push(...spent);
    const ended = Promise.all(rows.map((row) => this.#begin(row)));
    if (taken === room) this.#batch = { ended, patienceMs };
    return taken === room || spent.length > 0;
  }

  #begin(row: Row): Promise<void> {
    const run = new Run(this.#runtime, row);
    if (this.#isTooLate) run.abort('shutdown');
    const ended = run.start().then(() => {
      this.#runs.delete(run);
      // If we could not end the turn, the trigger may be all that brings the job back.
      if (!run.isInDoubt) this.#spent.push(row.triggerId!);
      this.wake();
    });
    this.#runs.set(run, ended);
    return ended;
  }

  async #beat(): Promise<void> {
    const runs = [...this.#runs.keys()];
    if (runs.length === 0) return;
    const ours = await renew(this.#runtime, this.#rows);
    for (const run of runs) if (!ours.has(run.row.triggerId!)) run.abort('withdrawn');
  }

  async #recover(): Promise<boolean> {
    // Only one process can have a PGlite open, so whatever is running at its start is dead.
    const { database } = this.#runtime;
    const all = database.kind === 'pglite' && !used.has(database);
    used.add(database);
    const spent = await recover(this.#runtime, this.#rows, all);
    this.#spent.push(...spent);
    return spent.length > 0;
  }

  #warn(err: unknown): void {
    if (performance.now() - this.#warnedAt < QUIET_MS) return;
    this.#warnedAt = performance.now();
    this.#runtime.writer.write('warn', { err }, 'the job worker could not use the database');
  }
}

async function settlesWithin(work: Promise<unknown>, ms: number): Promise<boolean> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<boolean>((resolve) => (timer = setTimeout(resolve, ms, false)));
  return Promise.race([work.then(() => true), late]).finally(() => clearTimeout(timer));
}
