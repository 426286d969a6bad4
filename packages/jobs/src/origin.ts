import type { ContextInit } from '@koa-lantern/context';
import { currentFrame, traces, type TraceIds } from '@koa-lantern/context/internal';

/** All that a job keeps of its request. A list, so that no token or claim can come along. */
export interface Origin {
  requestId?: string;
  correlationId?: string;
  tenantId?: string;
  userId?: string;
  culture?: string;
  timeZone?: string;
  span?: TraceIds;
}

export function captureOrigin(): Origin {
  const frame = currentFrame();
  const ids = traces.source?.ids(frame);
  const span = ids && { traceId: ids.traceId, spanId: ids.spanId };
  if (frame === undefined) return { span };
  const { requestId, correlationId, tenantId, user, culture, timeZone } = frame.context;
  return { requestId, correlationId, tenantId, userId: user?.id, culture, timeZone, span };
}

export function contextOf(origin: Origin): ContextInit {
  const { userId, ...fields } = origin;
  delete fields.span;
  return userId === undefined ? fields : { ...fields, user: { id: userId } };
}
