import type { RequestContext } from '@koa-lantern/context';
import type { EnricherAttempt } from '../enricher.js';
import type { Pass } from './pass.js';

/** One try of one enricher. Its AbortController, which costs microseconds, is made on demand. */
export class Attempt implements EnricherAttempt {
  readonly #pass: Pass;
  #controller: AbortController | undefined;
  #reason: Error | undefined;

  constructor(
    pass: Pass,
    readonly attempt: number,
  ) {
    this.#pass = pass;
  }

  get context(): RequestContext {
    return this.#pass.exchange.context;
  }

  get signal(): AbortSignal {
    if (this.#controller === undefined) {
      this.#controller = new AbortController();
      if (this.#reason !== undefined) this.#controller.abort(this.#reason);
    }
    return this.#controller.signal;
  }

  get aborted(): boolean {
    return this.#reason !== undefined;
  }

  abort(reason: Error): void {
    this.#reason ??= reason;
    this.#controller?.abort(reason);
  }

  /** For a built-in enricher that has met a fault and carried on. */
  warn(enricher: string, err: Error, message: string): void {
    this.#pass.log('warn', { enricher, err }, message);
  }
}
