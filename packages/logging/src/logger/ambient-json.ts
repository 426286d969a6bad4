import { traces, type Frame } from '@koa-lantern/context/internal';
import type { Redactor } from '@koa-lantern/redact';
import { toJson } from '@koa-lantern/redact/internal';

export const AMBIENT_KEYS = [
  ...['requestId', 'correlationId', 'clientIp', 'userId', 'tenantId', 'culture'],
  ...['trace_id', 'span_id'],
];

interface Known {
  redactor: Redactor;
  requestId: string;
  correlationId: string;
  clientIp: unknown;
  userId: unknown;
  tenantId: unknown;
  culture: unknown;
  json: string;
}

/** The context's and the span's fields, as `,"requestId":"…"` and so on. */
export function ambientJson(frame: Frame | undefined, redactor: Redactor): string {
  const json = frame === undefined ? '' : contextJson(frame, redactor);
  const ids = traces.source?.ids(frame);
  if (ids === undefined) return json;
  return json + member(',"trace_id":', ids.traceId) + member(',"span_id":', ids.spanId);
}

function contextJson(frame: Frame, redactor: Redactor): string {
  const { requestId, correlationId, clientIp, tenantId, culture, user } = frame.context;
  const userId = user?.id;
  const known = frame.logged as Known | undefined;
  if (
    known?.redactor === redactor &&
    known.requestId === requestId &&
    known.correlationId === correlationId &&
    known.clientIp === clientIp &&
    known.userId === userId &&
    known.tenantId === tenantId &&
    known.culture === culture
  ) {
    return known.json;
  }
  // The ids are checked when they come in, and stay whole.
  let json = member(',"requestId":', requestId) + member(',"correlationId":', correlationId);
  if (clientIp !== undefined) json += member(',"clientIp":', redactor.value(clientIp));
  if (userId !== undefined) json += member(',"userId":', redactor.value(userId));
  if (tenantId !== undefined) json += member(',"tenantId":', redactor.value(tenantId));
  if (culture !== undefined) json += member(',"culture":', redactor.value(culture));
  frame.logged = { redactor, requestId, correlationId, clientIp, userId, tenantId, culture, json };
  return json;
}

function member(key: string, value: unknown): string {
  return value === undefined ? '' : key + toJson(value);
}
