import {
  checkOptions,
  compileExclusions,
  contextMiddleware,
  currentFrame,
  is,
  traceSlot,
  type Exchange,
} from '@koa-lantern/context/internal';
import { isRedactor, routeOf } from '@koa-lantern/logging/internal';
import { context, ROOT_CONTEXT, trace, type Span } from '@opentelemetry/api';
import { getRPCMetadata, suppressTracing } from '@opentelemetry/core';
import type { Context, Middleware } from 'koa';
import { compileHeaders, isHeaderChoice } from './attributes/headers.js';
import { redactorsOf } from './attributes/masking.js';
import { guarded } from './faults.js';
import { outcomeOf } from './metrics/request-outcome.js';
import { observe } from './observe.js';
import type { TracingOptions } from './settings.js';
import { defaultSignals, SIGNALS, type Signals } from './signals.js';
import {
  describeExchange,
  instrumentedSpan,
  maskInstrumented,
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
    (span: Span, exchange: Exchange, method: string, work: WorkTrace) => {
      // The logger may stand below us, and is gone when the request's tasks run.
      work.redactors = redactorsOf(exchange.frame);
      if (span.isRecording()) describeExchange(span, exchange, method, readHeaders, work.redactors);
    },
  );

  const finish = guarded(
    'a span',
    (span: Span | undefined, exchange: Exchange, method: string, work: WorkTrace) => {
      const endedAt = performance.now();
      if (span !== undefined) describe(span, exchange, method, work);
      span?.end(endedAt);
      const seconds = (endedAt - exchange.startedAt) / 1000;
      const { attributes } = outcomeOf(exchange, method);
      work.signals.instruments?.requestDuration.record(seconds, attributes, work.context);
    },
  );

  /** The instrumentation ends its span and measures the duration, in a listener of its own. */
  function adopt(span: Span, exchange: Exchange, work: WorkTrace): void {
    const { ctx } = exchange;
    const { method } = ctx;
    const enrich = guarded('a span', () => {
      getRPCMetadata(work.context)!.route = routeOf(ctx);
      describe(span, exchange, method, work);
      if (span.isRecording()) maskInstrumented(span, work.redactors);
    });
    ctx.res.prependOnceListener('close', enrich);
  }

  const begin = guarded('a span', (ctx: Context, exchange: Exchange): WorkTrace => {
    const { frame } = exchange;
    const signals = chosen ?? defaultSignals();
    const redactors = redactorsOf(frame, options.redactor, signals.redactor);
    const instrumented = instrumentedSpan();
    // The instrumentation's span goes out whatever we exclude, and must not go out unmasked.
    if (instrumented !== undefined) {
      const work = openTrace(frame, signals, context.active(), redactors);
      adopt(instrumented, exchange, work);
      return work;
    }
    // Or each of its outbound calls and tasks would begin a trace.
    if (isExcluded(ctx)) return openTrace(frame, signals, suppressTracing(ROOT_CONTEXT), redactors);

    const { tracer } = signals;
    const { method } = ctx;
    const inner = tracer
      ? startServerSpan(tracer, exchange, trusts(ctx) === true, redactors)
      : ROOT_CONTEXT;
    const work = openTrace(frame, signals, inner, redactors);
    exchange.onResponseEnd(() => finish(trace.getSpan(inner), exchange, method, work));
    return work;
  });

  return contextMiddleware('tracing', (ctx, next, exchange) => {
    const work = exchange.claim(CLAIM) ? begin(ctx, exchange) : undefined;
    if (work === undefined) return next();
    // A middleware above may run the rest of the request in a frame of its own.
    traceSlot.set(currentFrame()!, work);
    return exchange.track(() => context.with(work.context, next));
  });
}
