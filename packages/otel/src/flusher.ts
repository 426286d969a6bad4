import { linesWritten } from '@koa-lantern/logging/internal';
import { warn } from './faults.js';
import type { Exporters } from './sdk/exporters.js';

type Step = 'forceFlush' | 'shutdown';
type Provider = Partial<Record<Step, () => Promise<unknown>>>;

/** Empties the providers' queues, within a time limit. */
export class Flusher {
  /** A second flush of sdk-logs returns at once while the first runs, and so would lose records. */
  #last = Promise.resolve(true);
  /** A flush that has not begun serves all who ask, or a stalled collector would pile them up. */
  #waiting: Promise<boolean> | undefined;

  /** The app's providers, which are flushed and never shut down. */
  readonly borrowed = new Set<Provider>();

  constructor(
    private readonly own: readonly Provider[],
    private readonly exporters: Exporters | undefined,
    private readonly timeoutMs: number,
  ) {}

  /** Tells whether all was sent in time. */
  async run(step: Step): Promise<boolean> {
    const done = step === 'shutdown' ? this.#queue(step) : (this.#waiting ??= this.#queue(step));
    let timer: NodeJS.Timeout | undefined;
    const late = new Promise<undefined>((resolve) => {
      timer = setTimeout(() => resolve(undefined), this.timeoutMs);
    });
    const sent = await Promise.race([done, late]);
    clearTimeout(timer);
    if (sent !== undefined) return sent;
    if (step === 'shutdown' && this.exporters) this.exporters.abandoned = true;
    warn('flush', `OpenTelemetry: not all was sent within ${this.timeoutMs} ms.`);
    return false;
  }

  #queue(step: Step): Promise<boolean> {
    return (this.#last = this.#last.then(() => this.#empty(step)));
  }

  async #empty(step: Step): Promise<boolean> {
    this.#waiting = undefined;
    const failures = this.exporters?.failures;
    await linesWritten();
    const results = await Promise.allSettled([
      ...this.own.map(async (each) => each[step]?.()),
      ...[...this.borrowed].map(async (each) => each.forceFlush?.()),
    ]);
    // The span processor does not wait for a batch that is under way.
    await Promise.allSettled(this.exporters?.all.map(async (each) => each.forceFlush?.()) ?? []);
    const isClean = results.every(({ status }) => status === 'fulfilled');
    return isClean && this.exporters?.failures === failures;
  }
}
