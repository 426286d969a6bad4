import type { LogFields, RequestContext } from '@koa-lantern/context';
import { traces, type Frame } from '@koa-lantern/context/internal';
import type { Redactor } from '@koa-lantern/redact';
import { ignoringLearned } from '@koa-lantern/redact/internal';
import { maskHeaders, routeSecretsOf, type Masker } from '@koa-lantern/request';
import type { LoggedHeaders, OwnOptions } from '../logger/options.js';

/** Puts the context's own fields on `line`. The ids are checked when they come in, and stay whole. */
export function addContextFields(line: LogFields, { context }: Frame, redactor: Redactor): void {
  line.requestId = context.requestId;
  line.correlationId = context.correlationId;
  // No choice of a password may blank out who it was.
  ignoringLearned(addCaller, line, context, redactor);
}

function addCaller(line: LogFields, context: RequestContext, redactor: Redactor): void {
  const { clientIp, tenantId, culture } = context;
  const userId = context.user?.id;
  if (clientIp !== undefined) line.clientIp = redactor.value(clientIp);
  if (userId !== undefined) line.userId = redactor.value(userId);
  if (tenantId !== undefined) line.tenantId = redactor.value(tenantId);
  if (culture !== undefined) line.culture = redactor.value(culture);
}

/** A span may be open outside any context, as in a script. */
export function addTraceFields(line: LogFields, frame: Frame | undefined): void {
  const ids = traces.source?.ids(frame);
  if (ids === undefined) return;
  line.trace_id = ids.traceId;
  line.span_id = ids.spanId;
}

/** What `addLogFields` gave, unmasked, apart from the keys that pino writes itself. */
export function addedFields({ logFields }: Frame, messageKey = 'msg'): LogFields | undefined {
  let fields: LogFields | undefined;
  for (const key in logFields) {
    if (key !== 'level' && key !== 'time' && key !== messageKey) {
      (fields ??= {})[key] = logFields[key];
    }
  }
  return fields;
}

export type HeaderWriter = (line: LogFields, frame: Frame) => void;

export function compileHeaders(
  option: OwnOptions['headers'],
  redactor: Redactor,
): HeaderWriter | undefined {
  if (option === undefined) return undefined;
  const chosen = Array.isArray(option) ? { request: option, response: option } : option;
  const { request = [], response = [] } = chosen as LoggedHeaders;
  const [requestNames, responseNames] = [request, response].map((names) =>
    names.map((name) => name.toLowerCase()),
  ) as [string[], string[]];

  const routeSecrets = routeSecretsOf(redactor);

  function pick(
    names: string[],
    read: (name: string) => unknown,
    mask: Masker,
  ): object | undefined {
    const found = names.map((name) => [name, read(name)] as const).filter(([, value]) => value);
    return found.length > 0 ? maskHeaders(redactor.headers(found), mask) : undefined;
  }

  return (line, { exchange }) => {
    if (exchange === undefined) return;
    const { req, res } = exchange.ctx;
    const mask = routeSecrets.maskerFor(exchange.ctx);
    line.requestHeaders = pick(requestNames, (name) => req.headers[name], mask);
    line.responseHeaders = pick(responseNames, (name) => res.getHeader(name), mask);
  };
}
