import {
  contextMiddleware,
  currentFrame,
  traceSlot,
  type Exchange,
} from '@koa-lantern/context/internal';
import { checkOptions, compileExclusions, is, isRedactor } from '@koa-lantern/shared';
import type { Context as TraceContext, Span } from '@opentelemetry/api';
import type { Context, Middleware } from 'koa';
import { context, getRPCMetadata, ROOT_CONTEXT, suppressTracing, trace } from './api.js';
import { compileHeaders, isHeaderChoice } from './attributes/headers.js';
import { learnRoutes } from './attributes/masked-target.js';
import { redactorsOf } from './attributes/masking.js';
import { guarded } from './faults.js';
import { harmless } from './metrics/harmless.js';
import { arrivalOf, outcomeOf, type Arrival, type Outcome } from './metrics/request-outcome.js';
import { observe } from './observe.js';
import type { TracingOptions } from './settings.js';
import { defaultSignals, SIGNALS, type Signals } from './signals.js';
import {
  describeExchange,
  instrumentedSpan,
  maskInstrumented,
  samplerAttributes,
  startServerSpan,
} from './spans/server-span.js';
import { openTrace, type WorkTrace } from './work-trace.js';

const CLAIM = Symbol.for('koa-lantern.tracing.v1');

/**
 * Makes a server span for each request, and measures its duration. Mount it first.
 *
 * @example
 * app.use(tracing({ headers: ['user-agent'], excludePaths: ['/health'] }));
 */
export function tracing(options: TracingOptions = {}): Middleware {
  checkOptions('tracing', options, {
    headers: isHeaderChoice,
    trust: is.either(is.boolean, is.function),
    redactor: isRedactor,
    telemetry: is.check('what startTelemetry() gives', (value) => SIGNALS in Object(value)),
    excludePaths: is.anything,
    excludeExtensions: is.anything,
  });
  const isExcluded = compileExclusions('tracing', options);
  const readHeaders = compileHeaders('tracing', options.headers);
  const chosen = (options.telemetry as { [SIGNALS]?: Signals } | undefined)?.[SIGNALS];
  const { trust = true } = options;
  const trusts = guarded('"trust"', typeof trust === 'function' ? trust : () => trust);
  observe();

  const describe = guarded(
    'a span',
    (span: Span, exchange: Exchange, outcome: Outcome, { redactors }: WorkTrace) => {
      if (span.isRecording()) describeExchange(span, exchange, outcome, readHeaders, redactors);
    },
  );

  const finish = guarded(
    'a span',
    (span: Span | undefined, exchange: Exchange, arrival: Arrival, work: WorkTrace) => {
      const endedAt = performance.now();
      keepRedactors(exchange, work);
      const outcome = outcomeOf(exchange, arrival);
      if (span !== undefined) describe(span, exchange, outcome, work);
      span?.end(endedAt);
      const seconds = (endedAt - exchange.startedAt) / 1000;
      const duration = work.signals.instruments?.requestDuration;
      duration?.record(seconds, harmless(outcome.attributes), work.context);
    },
  );

  /** The instrumentation ends its span and measures the duration, in a listener of its own. */
  function adopt(span: Span, exchange: Exchange, work: WorkTrace): void {
    const { ctx } = exchange;
    const arrival = arrivalOf(ctx);
    const enrich = guarded('a span', () => {
      keepRedactors(exchange, work);
      const outcome = outcomeOf(exchange, arrival);
      getRPCMetadata(work.context)!.route = outcome.route;
      describe(span, exchange, outcome, work);
      if (span.isRecording()) maskInstrumented(span, work.redactors);
    });
    ctx.res.prependOnceListener('close', enrich);
  }

  const begin = guarded('a span', (ctx: Context, exchange: Exchange): WorkTrace => {
    const { frame } = exchange;
    const signals = chosen ?? defaultSignals();
    const redactors = redactorsOf(frame, options.redactor, signals.redactor);
    learnRoutes(ctx, redactors);
    const instrumented = instrumentedSpan();
    // The instrumentation's span goes out whatever we exclude, and must not go out unmasked.
    if (instrumented !== undefined) {
      // The active span may be that of a middleware, from an instrumentation of Koa.
      const whole = trace.setSpan(context.active(), instrumented);
      const work = openTrace(frame, signals, whole, redactors);
      adopt(instrumented, exchange, work);
      return work;
    }
    if (isExcluded(ctx)) {
      // Or each of its outbound calls and tasks would begin a trace.
      const work = openTrace(frame, signals, suppressTracing(ROOT_CONTEXT), redactors);
      exchange.onResponseEnd(() => keepRedactors(exchange, work));
      return work;
    }

    const { tracer } = signals;
    const arrival = arrivalOf(ctx);
    let inner = ROOT_CONTEXT;
    if (tracer !== undefined) {
      const early = signals.ownsSdk ? undefined : samplerAttributes(ctx, arrival, redactors);
      inner = startServerSpan(tracer, exchange, trusts(ctx) === true, early);
    }
    const work = openTrace(frame, signals, inner, redactors);
    exchange.onResponseEnd(() => finish(trace.getSpan(inner), exchange, arrival, work));
    return work;
  });

  return contextMiddleware('tracing', (ctx, next, exchange) => {
    const work = exchange.claim(CLAIM) ? begin(ctx, exchange) : undefined;
    if (work === undefined) return next();
    // A middleware above may run the rest of the request in a frame of its own.
    traceSlot.set(currentFrame()!, work);
    return exchange.track(() => context.with(contextBelow(work), next));
  });
}

/** Below an instrumentation's server span, the spans of middlewares stay nested as they were. */
function contextBelow({ context: whole, outer }: WorkTrace): TraceContext {
  return outer && getRPCMetadata(whole) ? trace.setSpan(whole, outer) : whole;
}

/** The logger may stand below us, and is gone when the request's tasks run. */
function keepRedactors(exchange: Exchange, work: WorkTrace): void {
  work.redactors = redactorsOf(exchange.frame);
}
