import type { Exchange } from '@koa-lantern/context/internal';
import type { Attributes, Context as TraceContext, Span, Tracer } from '@opentelemetry/api';
import type { Context } from 'koa';
import {
  context,
  defaultTextMapGetter,
  getRPCMetadata,
  isSpanContextValid,
  ROOT_CONTEXT,
  SpanKind,
  trace,
} from '../api.js';
import { contextAttributes } from '../attributes/ambient.js';
import type { HeaderReader } from '../attributes/headers.js';
import { methodAttributes, spanName, targetAttributes } from '../attributes/http.js';
import { maskedTarget } from '../attributes/masked-target.js';
import { maskAttributes, maskValue, type Redactors } from '../attributes/masking.js';
import type { Arrival, Outcome } from '../metrics/request-outcome.js';
import { propagator } from '../propagation.js';
import { MASKED, recordFailure, setMasked, type MaskedHolder } from './outcome.js';

/** The server span that an instrumentation of `node:http` has made for this request. */
export function instrumentedSpan(): Span | undefined {
  const span = getRPCMetadata(context.active())?.span;
  // A request that an earlier one has set off, on the same socket or in this process, has its own.
  if (span === undefined || adopted.has(span)) return undefined;
  adopted.add(span);
  return span;
}

const adopted = new WeakSet<Span>();

/** What a sampler may go by. The path is set again at the end, when the route is known. */
export function samplerAttributes(
  ctx: Context,
  { method, scheme }: Arrival,
  redactors: Redactors,
): Attributes {
  const attributes: Attributes = methodAttributes(method);
  attributes['url.path'] = targetAttributes(maskedTarget(ctx, redactors))['url.path'];
  attributes['url.scheme'] = scheme;
  return attributes;
}

/** Gives the context that holds the new span. */
export function startServerSpan(
  tracer: Tracer,
  { ctx, startedAt }: Exchange,
  trusted: boolean,
  attributes: Attributes | undefined,
): TraceContext {
  const caller = propagator().extract(ROOT_CONTEXT, ctx.req.headers, defaultTextMapGetter);
  const callersSpan = trace.getSpanContext(caller);
  const links =
    !trusted && callersSpan && isSpanContextValid(callersSpan) ? [{ context: callersSpan }] : [];
  const parent = trusted ? caller : ROOT_CONTEXT;
  const options = { kind: SpanKind.SERVER, startTime: startedAt, attributes, links };
  return trace.setSpan(parent, tracer.startSpan(spanName(ctx.method), options, parent));
}

/** Puts on the span all that is known when the response is over. */
export function describeExchange(
  span: Span,
  exchange: Exchange,
  { method, route, attributes: measured, errorType }: Outcome,
  readHeaders: HeaderReader,
  redactors: Redactors,
): void {
  const { ctx } = exchange;
  // First, so that nothing that fails below leaves the path as it was at the start.
  span.setAttribute('url.path', route ?? '/');
  span.updateName(spanName(method, route));

  // Not spreads, which cost several times as much.
  const attributes: Attributes = Object.assign(methodAttributes(method), measured);
  // Only the histogram has a limit on routes.
  attributes['http.route'] = route;
  Object.assign(
    attributes,
    targetAttributes(maskedTarget(ctx, redactors)),
    hostAttributes(ctx, redactors),
    contextAttributes(exchange.context, redactors),
    readHeaders(ctx, redactors),
  );
  setMasked(span, attributes);
  if (errorType !== undefined) recordFailure(span, redactors, errorType, exchange.error);
}

/** An instrumentation copies the query as it came. An SDK's span shows what it holds. */
export function maskInstrumented(span: Span, redactors: Redactors): void {
  const { attributes, [MASKED]: masked } = span as { attributes?: Attributes } & MaskedHolder;
  if (attributes === undefined) return;
  // Older names for the URL. The route's secrets are masked only in the newer ones.
  for (const key of ['http.target', 'http.url']) delete attributes[key];
  maskAttributes(redactors, attributes, masked);
  // A copy: what is added to the span from now on is not masked.
  setMasked(span, { ...attributes });
}

function hostAttributes(ctx: Context, redactors: Redactors): Attributes {
  const [, host, port] = /^\[?([\w.:-]{1,255}?)\]?(?::(\d{1,5}))?$/.exec(ctx.host) ?? [];
  if (host === undefined) return {};
  return {
    'server.address': maskValue(redactors, host),
    'server.port': port === undefined ? undefined : Number(port),
  };
}
