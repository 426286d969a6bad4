// The fields that each platform documents for a JSON log line.
import type { LogFields } from '@koa-lantern/context';

/** What a platform may want to know of a line. All of it is masked. */
interface Facts {
  /** pino's number. */
  level: number;
  time: string;
  message: unknown;
  line: LogFields;
  traceId: string | undefined;
  spanId: string | undefined;
  /** The trace of the request's `traceparent`, which a load balancer may have begun. */
  callersTraceId: string | undefined;
  error: { type?: unknown; message?: unknown; stack?: unknown } | undefined;
  http: Http | undefined;
}

export interface Http {
  isOutbound: boolean;
  method: string;
  url: string;
  status: number | undefined;
  ms: number;
  userAgent: string | undefined;
  referer: string | undefined;
  ip: string | undefined;
  requestBytes: number | undefined;
  responseBytes: number | undefined;
}

interface Platform {
  fields(facts: Facts): LogFields;
  /** Fields of ours that it gives under another name. */
  moved?: readonly string[];
}

const nameOf = (level: number, names: readonly string[]): string =>
  names[Math.min(Math.max(Math.floor(level / 10), 1), names.length) - 1]!;
const textOf = (value: unknown): string | undefined =>
  typeof value === 'string' || typeof value === 'number' ? String(value) : undefined;
/** Datadog knows a trace by the lower 64 bits of its id. */
const decimalOf = (id: string | undefined): string | undefined =>
  id && /^[\da-f]+$/.test(id) ? BigInt(`0x${id.slice(-16)}`).toString() : undefined;

/** https://cloud.google.com/logging/docs/structured-logging */
const gcp: Platform = {
  fields: ({ level, time, message, traceId, callersTraceId, spanId, error, http }) => ({
    severity: nameOf(level, ['DEBUG', 'DEBUG', 'INFO', 'WARNING', 'ERROR', 'CRITICAL']),
    time,
    message,
    // It would count a call that we made as a request that we served.
    httpRequest:
      http?.isOutbound === false
        ? {
            requestMethod: http.method,
            requestUrl: http.url,
            status: http.status,
            latency: `${http.ms / 1000}s`,
            userAgent: http.userAgent,
            referer: http.referer,
            remoteIp: http.ip,
            requestSize: textOf(http.requestBytes),
            responseSize: textOf(http.responseBytes),
          }
        : undefined,
    'logging.googleapis.com/trace': traceId ?? callersTraceId,
    'logging.googleapis.com/spanId': spanId,
    stack_trace: level >= 50 ? error?.stack : undefined,
  }),
};

/** https://docs.datadoghq.com/standard-attributes/ */
const datadog: Platform = {
  fields: ({ level, time, message, line, traceId, spanId, error, http }) => ({
    status: nameOf(level, ['debug', 'debug', 'info', 'warning', 'error', 'critical']),
    timestamp: time,
    message,
    ddsource: 'nodejs',
    http: http && {
      method: http.method,
      url: http.url,
      status_code: http.status,
      useragent: http.userAgent,
      referer: http.referer,
      request_id: line.requestId,
    },
    network: http?.ip && { client: { ip: http.ip } },
    duration: http && http.ms * 1e6,
    usr: line.userId === undefined ? undefined : { id: textOf(line.userId) },
    error: error && { kind: error.type, message: error.message, stack: error.stack },
    dd: traceId && { trace_id: decimalOf(traceId), span_id: decimalOf(spanId) },
  }),
};

/** https://www.elastic.co/docs/reference/ecs */
const ecs: Platform = {
  moved: ['pid', 'hostname', 'service'],
  fields: ({ level, time, message, line, traceId, spanId, error, http }) => ({
    '@timestamp': time,
    'log.level': nameOf(level, ['trace', 'debug', 'info', 'warn', 'error', 'fatal']),
    message,
    'ecs.version': '8.10.0',
    process: line.pid === undefined ? undefined : { pid: line.pid },
    host: line.hostname === undefined ? undefined : { hostname: line.hostname },
    service: typeof line.service === 'string' ? { name: line.service } : line.service,
    http: http && {
      request: { id: line.requestId, method: http.method, referrer: http.referer },
      response: { status_code: http.status },
    },
    url: http && { original: http.url, path: /^(?:\w+:\/\/[^/]*)?([^?#]*)/.exec(http.url)![1] },
    event: http && { duration: http.ms * 1e6 },
    client: http?.ip && { ip: http.ip },
    user_agent: http?.userAgent && { original: http.userAgent },
    user: line.userId === undefined ? undefined : { id: textOf(line.userId) },
    error: error && { type: error.type, message: error.message, stack_trace: error.stack },
    trace: traceId && { id: traceId },
    span: spanId && { id: spanId },
  }),
};

export const PLATFORMS = { gcp, datadog, ecs };
