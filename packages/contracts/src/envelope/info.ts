import { exchangeOf, wellFormedId } from '@koa-lantern/context/internal';
import { policyOf } from '@koa-lantern/errors/internal';
import type { Context } from 'koa';
import { userOf } from '../user.js';
import type { EnvelopeInfo, OperationInfo } from './envelope.js';
import { stateOf } from './state.js';

const VERSION = /^[\w .()+/-]{1,64}$/;
const LANGUAGE = /^[a-z]{2,3}(?:[-_][a-z\d]{2,8}){0,4}$/i;
// Starts with a letter: later versions of Node would also take offsets such as +07:00.
const TIME_ZONE = /^[a-z][\w+/-]{1,63}$/i;
const MAX_ZONES = 1000;

const zones = new Map<string, boolean>();

/** Milliseconds, to the microsecond. */
export function roundMs(duration: number): number {
  return Math.round(duration * 1000) / 1000;
}

export function msSince(start: number): number {
  return roundMs(performance.now() - start);
}

export function infoOf(ctx: Context, extra?: OperationInfo): EnvelopeInfo {
  const { context, startedAt } = exchangeOf(ctx)!;
  const { transactionId, operation, moduleName } = stateOf(ctx);
  const { clientInfo } = context as { clientInfo?: { id?: string; version?: string } };
  const { redactor } = policyOf(ctx);
  const masked = (text: string | undefined): string | null => (text ? redactor.text(text) : null);
  return {
    transaction_id: transactionId,
    timestamp: new Date().toISOString(),
    operation_type: operation ?? null,
    // Some auth middleware leaves the bare token where the user would be.
    executed_by: masked(userOf(ctx)?.id),
    module_name: moduleName ?? null,
    correlation_id: context.correlationId,
    request_id: context.requestId,
    language: context.culture ?? askedLanguage(ctx),
    timezone: context.timeZone ?? askedTimeZone(ctx.get('X-Timezone')),
    tenant_id: context.tenantId ?? masked(wellFormedId(ctx.get('X-Tenant-Id'))),
    client_id: clientInfo?.id ?? masked(wellFormedId(ctx.get('X-Client-Id'))),
    client_version: clientInfo?.version ?? masked(VERSION.exec(ctx.get('X-Client-Version'))?.[0]),
    total_ms: msSince(startedAt),
    ...extra,
  };
}

function askedLanguage(ctx: Context): string {
  const asked = ctx.acceptsLanguages().find((tag) => LANGUAGE.test(tag));
  return asked?.replaceAll('_', '-') ?? 'en';
}

function askedTimeZone(name: string): string | null {
  if (!TIME_ZONE.test(name)) return null;
  if (!zones.has(name)) {
    if (zones.size >= MAX_ZONES) zones.clear();
    zones.set(name, isTimeZone(name));
  }
  return zones.get(name) ? name : null;
}

function isTimeZone(timeZone: string): boolean {
  try {
    return new Intl.DateTimeFormat('en', { timeZone }).resolvedOptions().timeZone !== 'Etc/Unknown';
  } catch {
    return false;
  }
}
