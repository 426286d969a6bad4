import { performance } from 'node:perf_hooks';
import { asError } from '@koa-lantern/shared';
import type { Context } from 'koa';
import { contextFromHeaders } from './ids.js';
import type { LogFields, RequestContext } from './request-context.js';
import { runInFrame, type BaseFrame } from './storage.js';
import { bindStream } from './stream-binding.js';

type Hook = () => unknown;
type Level = 'debug' | 'warn' | 'error';
type Log = Partial<Record<Level, (fields: LogFields, message: string) => void>>;

/** The life of one request and its response, shared by all our middlewares. */
export class Exchange {
  readonly context: RequestContext;
  readonly frame: BaseFrame & { readonly exchange: Exchange };
  /** `performance.now()` when the first of our middlewares ran. */
  readonly startedAt = performance.now();
  /** The first error that the request threw or that Koa reported for it. */
  error: Error | undefined;
  /** A tracked handler threw or the body's stream broke. A client's leaving sets only `error`. */
  faulted = false;
  /** The response is over, one way or the other. */
  closed = false;
  /** The response ended before all of it was sent. */
  aborted = false;
  /** Lower-case names of the reply headers that Koa's default error handler must not clear. */
  readonly keptHeaders: string[] = [];

  /** The body that `errorHandler` has made of a failed result. */
  failureBody: object | undefined;
  /** Why the request was refused, where `error` does not say it. It holds no value of the request. */
  problem: object | undefined;

  readonly #claims: unknown[] = [];
  #responseHooks: Hook[] = [];
  #requestHooks: Hook[] = [];
  #running = 0;
  #lastTracked: unknown;
  #reported: Error | undefined;

  constructor(public ctx: Context) {
    this.context = contextFromHeaders(ctx.req.headers);
    this.frame = {
      context: this.context,
      logFields: {},
      exchange: this,
      secrets: { exchange: this },
      slots: undefined,
    };
  }

  /** The handler has settled and the response has closed. */
  get ended(): boolean {
    return this.closed && this.#running === 0;
  }

  /** The reply is an error, or will be: a status that is set after a failed result does not count. */
  get refuses(): boolean {
    const { res, body } = this.ctx;
    if (res.statusCode >= 400) return true;
    if (this.failureBody === undefined) return false;
    return body === this.failureBody || res.hasHeader('Content-Encoding');
  }

  /** True the first time that it is given `key`: a middleware mounted twice works once. */
  claim(key: unknown): boolean {
    if (this.#claims.includes(key)) return false;
    this.#claims.push(key);
    return true;
  }

  /** Sets a reply header that also stands on the replies of Koa's default error handler. */
  keepHeader(name: string, value: string): void {
    const { res } = this.ctx;
    if (res.headersSent) return;
    res.setHeader(name, value);
    this.keptHeaders.push(name.toLowerCase());
  }

  /** Calls `hook` once, when the response has finished or the client has left. */
  onResponseEnd(hook: Hook): void {
    if (this.closed) queueMicrotask(() => this.run(hook));
    else this.#responseHooks.push(hook);
  }

  /** Calls `hook` once, when the response has closed and all tracked handlers have settled. */
  onRequestEnd(hook: Hook): void {
    this.#requestHooks.push(hook);
    // Asked again later, because the caller may be about to track a handler.
    if (this.ended) queueMicrotask(() => this.#endIfDone());
  }

  /**
   * Runs `handler`, usually Koa's `next`. The request does not end before it settles, and what it
   * throws becomes `error`. Returns the handler's own promise.
   */
  track(handler: () => unknown): Promise<unknown> {
    this.#running++;
    let settled: Promise<unknown>;
    try {
      settled = Promise.resolve(handler());
    } catch (thrown) {
      settled = Promise.reject(thrown);
    }
    if (settled === this.#lastTracked) {
      // Middlewares that return `next()` pass one promise up, and one listener on it is enough.
      this.#running--;
      return settled;
    }
    this.#lastTracked = settled;
    settled.then(
      () => this.#settle(),
      (thrown: unknown) => {
        this.fault(thrown);
        this.#settle();
      },
    );
    return settled;
  }

  /** Records why the request failed, unless that is known already. */
  fail(thrown: unknown): void {
    if (thrown !== this.#reported) this.error ??= asError(thrown);
  }

  /** Like `fail`, for an error that is known to come from the app and not from the connection. */
  fault(thrown: unknown): void {
    this.faulted = true;
    this.fail(thrown);
  }

  /** Reports a fault beside the request, such as a failed clean-up, to `app.on('error')`. */
  report(thrown: unknown): void {
    const error = (this.#reported = asError(thrown));
    try {
      runInFrame(this.frame, () => this.ctx.app.emit('error', error, this.ctx));
    } catch {
      // The last channel has failed. The fault's own text may hold a secret, so it stays out.
      process.emitWarning(
        `A listener of app.on('error') threw while handling an error (${error.name}).`,
        {
          code: 'LANTERN_ERROR_LISTENER',
        },
      );
    }
  }

  /**
   * Writes a line to `ctx.log`, waiting for the response's end if no logger has run yet. With no
   * logger even then, `fields.err` is reported and the line is dropped.
   */
  log(level: Level, fields: LogFields, message: string): void {
    const write = (): void => {
      const log = this.ctx.log as Log | undefined;
      if (typeof log?.[level] === 'function') log[level](fields, message);
      else if (fields.err !== undefined) this.report(fields.err);
    };
    if (this.ctx.log === undefined) this.onResponseEnd(write);
    else this.run(write);
  }

  /** Calls `hook` inside the context, and reports what it throws or rejects with. */
  run(hook: Hook): void {
    try {
      const result = runInFrame(this.frame, hook);
      if (result instanceof Promise) result.catch((thrown: unknown) => this.report(thrown));
    } catch (thrown) {
      this.report(thrown);
    }
  }

  /** Called by the connection's watcher. Later calls change nothing. */
  close(aborted: boolean): void {
    if (this.closed) return;
    this.closed = true;
    this.aborted = aborted;
    const hooks = this.#responseHooks;
    this.#responseHooks = [];
    // The request lasts through these hooks, which may be the first to use its scope.
    this.#running++;
    for (const hook of hooks) this.run(hook);
    this.#running--;
    this.#endIfDone();
  }

  #settle(): void {
    // Koa, or a compressor above us, starts to read the body after we have returned.
    bindStream(this.ctx.body, this.frame);
    this.#running--;
    this.#endIfDone();
  }

  #endIfDone(): void {
    if (!this.ended) return;
    const hooks = this.#requestHooks;
    this.#requestHooks = [];
    for (const hook of hooks) this.run(hook);
  }
}
