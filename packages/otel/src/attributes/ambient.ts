import type { RequestContext } from '@koa-lantern/context';
import { maskValue, type Redactors } from './masking.js';

/** The fields of a log line that the semantic conventions have a name for. The rest keep theirs. */
export function conventionalName(field: string): string {
  if (field === 'clientIp') return 'client.address';
  return field === 'userId' ? 'user.id' : field;
}

/** What every log line says of its request, as attributes. */
export function contextAttributes(
  context: RequestContext,
  redactors: Redactors,
): Record<string, string> {
  const { requestId, correlationId, clientIp, tenantId, culture } = context;
  const attributes: Record<string, string> = { requestId, correlationId };
  const userId = context.user?.id;
  if (clientIp !== undefined) attributes['client.address'] = maskValue(redactors, clientIp);
  if (userId !== undefined) attributes['user.id'] = maskValue(redactors, userId);
  if (tenantId !== undefined) attributes.tenantId = maskValue(redactors, tenantId);
  if (culture !== undefined) attributes.culture = maskValue(redactors, culture);
  return attributes;
}
