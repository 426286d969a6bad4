import { traces, type Exchange } from '@koa-lantern/context/internal';
import { learnSecrets, type RouteSecrets, pathOf } from '@koa-lantern/request';
import type { Context } from 'koa';
import { Capture } from '../capture/exchange.js';
import { composeExchange, composeRequest } from '../compose/exchange.js';
import { messageOf } from '../compose/messages.js';
import { decide, type Levels, type Verdict } from '../decide/exchange.js';
import type { RoutePolicy } from '../decide/route-policy.js';
import { HeldLines } from '../logger/held-lines.js';
import { maskExchange, maskRecord } from '../mask/exchange.js';
import { defer, expectLine } from '../write/deferred.js';
import type { LineWriter } from '../write/line-writer.js';
import type { PinoHttpHooks } from './pino-http-hooks.js';

/** What all requests of one `httpLogger` share. */
export interface Setup extends Levels {
  readonly writer: LineWriter;
  readonly hooks: PinoHttpHooks;
  readonly routeSecrets: RouteSecrets;
  /** Lines are made at the end of the event loop's turn. */
  readonly defers: boolean;
}

/** Takes one request through the five steps: capture, decide, compose, mask and write. */
export class ExchangeLog {
  readonly #setup: Setup;
  readonly #capture: Capture;
  readonly #held: HeldLines | undefined;
  /** The error that is on the line, once that is decided. */
  #logged: Error | null | undefined;

  constructor(setup: Setup, policy: RoutePolicy, exchange: Exchange) {
    this.#setup = setup;
    this.#capture = new Capture(exchange, policy);
    this.#held = policy.holdsDebugLines ? new HeldLines(exchange.frame) : undefined;
    exchange.onResponseEnd(() => this.#decide(policy));
  }

  /** Whether the line has this error on it, or will have. */
  carries(error: Error): boolean {
    return error === (this.#logged === undefined ? this.#capture.exchange.error : this.#logged);
  }

  /** The request as far as it is known, masked and without its body. */
  requestSoFar(): object {
    const { writer, routeSecrets } = this.#setup;
    learnSecrets(this.#capture.exchange.frame, writer.redactor);
    const masker = routeSecrets.maskerFor(this.#capture.ctx);
    return maskRecord(composeRequest(this.#capture), writer.redactor, masker);
  }

  #decide(policy: RoutePolicy): void {
    const capture = this.#capture;
    const { exchange } = capture;
    this.#logged = null;
    capture.end();
    const verdict = decide(capture, policy, this.#setup);
    if (!verdict?.failed && !verdict?.slow) this.#held?.drop();
    if (verdict === undefined) return;
    this.#logged = capture.error ?? null;

    const log = (): unknown => this.#log(verdict);
    const inSpan = traces.source?.bind(exchange.frame, log) ?? log;
    if (this.#setup.defers && isLight(capture.ctx)) defer(() => exchange.run(inSpan));
    else exchange.run(inSpan);
  }

  #log(verdict: Verdict): Promise<void> | void {
    const { writer, hooks, routeSecrets } = this.#setup;
    const { ctx, aborted, exchange } = this.#capture;
    const { level, errored, bodies } = verdict;
    const fields = composeExchange(this.#capture, verdict);
    const inflating = maskExchange(fields, bodies, writer.redactor, {
      frame: exchange.frame,
      path: pathOf(ctx),
      masker: () => routeSecrets.maskerFor(ctx),
    });

    const held = verdict.failed || verdict.slow ? this.#held : undefined;

    function write(): void {
      // Only now, when the bodies have given their secrets away.
      held?.write();
      if (held?.dropped) fields.debugLinesDropped = held.dropped;
      const own = hooks.reshape(ctx, fields, errored);
      const message = own?.message ?? messageOf(aborted, errored);
      writer.write(level, own?.fields ?? fields, message, ctx.log);
    }
    return inflating ? expectLine(inflating.then(write)) : write();
  }
}

/** A request that waits for its line keeps its parsed bodies, which each collection must copy. */
function isLight({ req, res }: Context): boolean {
  const bytes =
    Number(req.headers['content-length'] ?? 0) + Number(res.getHeader('content-length') ?? 0);
  return bytes <= 16_384;
}
