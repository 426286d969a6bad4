import type { RequestContext } from '@koa-lantern/context';
import { maskValue, type Redactors } from './masking.js';

/** The fields of a log line that the semantic conventions have a name for. The rest keep theirs. */
export const CONVENTIONAL_NAMES: Readonly<Record<string, string>> = {
  clientIp: 'client.address',
  userId: 'user.id',
};

/** What every log line says of its request, as attributes. */
export function contextAttributes(
  context: RequestContext,
  redactors: Redactors,
): Record<string, string> {
  const { requestId, correlationId, clientIp, tenantId, culture } = context;
  const attributes: Record<string, string> = { requestId, correlationId };
  const fields = { clientIp, userId: context.user?.id, tenantId, culture };
  for (const [name, value] of Object.entries(fields)) {
    if (value === undefined) continue;
    attributes[CONVENTIONAL_NAMES[name] ?? name] = maskValue(redactors, value);
  }
  return attributes;
}
