import { existsSync } from 'node:fs';
import { parseTraceparent } from '@koa-lantern/shared';
import { CommandError } from '../../command.js';
import { asFields, asText, type Entry } from '../../entry.js';

const MAX_ID_LENGTH = 1024;

/** The arguments of a command that takes an id first, checked. */
export function idAndFiles([id, ...files]: string[], usage: string): [string, string[]] {
  if (id === undefined || id.trim() === '') throw new CommandError(`Give an id: ${usage}.`);
  if (files.length === 0 && process.stdin.isTTY && existsSync(id)) {
    throw new CommandError(`Give an id before the file: ${usage}.`);
  }
  if (id.length > MAX_ID_LENGTH) {
    throw new CommandError(`An id has at most ${MAX_ID_LENGTH} characters, not ${id.length}.`);
  }
  // An id that was cut from a reply's headers brings its carriage return along.
  return [id.trim(), files];
}

export function headerOf(entry: Entry, side: 'req' | 'res', name: string): string | undefined {
  return asText(asFields(asFields(entry.fields[side])?.headers)?.[name]);
}

export function traceparentOf(entry: Entry): { traceId?: string; spanId?: string } {
  return parseTraceparent(headerOf(entry, 'req', 'traceparent')) ?? {};
}

/** Plain pino-http counts its requests, so the id that a caller knows stands only in a header. */
export function requestIdsOf(entry: Entry): string[] {
  if (entry.fields.requestId !== undefined || entry.exchange?.direction === 'outbound') {
    return known([entry.requestId]);
  }
  const inHeaders = (['req', 'res'] as const).map((side) => headerOf(entry, side, 'x-request-id'));
  return known([entry.requestId, ...inHeaders]);
}

/** The ids that this line shares with other requests and services. */
export function sharedIdsOf(entry: Entry): string[] {
  return known([
    entry.correlationId ??
      headerOf(entry, 'req', 'x-correlation-id') ??
      headerOf(entry, 'res', 'x-correlation-id'),
    entry.traceId ?? traceparentOf(entry).traceId,
  ]).filter((id) => !/^0+$/.test(id));
}

function known(ids: (string | undefined)[]): string[] {
  return ids.filter((id) => id !== undefined);
}
