import type { Frame } from '@koa-lantern/context/internal';
import { SINK, type SinkHolder } from '@koa-lantern/logging/internal';
import { createRedactor, type Redactor } from '@koa-lantern/redact';
import { traceOf } from '../work-trace.js';

export type Redactors = readonly Redactor[];

let defaults: Redactors | undefined;

/**
 * Each redactor that the app has given for this request or task. A key that it keeps out of the log
 * must stay out of spans too, without being listed a second time.
 */
export function redactorsOf(
  frame: Frame | undefined,
  ...more: (Redactor | undefined)[]
): Redactors {
  const ofLogger = (frame?.exchange?.ctx.req as SinkHolder | undefined)?.[SINK]?.redactor;
  const all = new Set([...(traceOf(frame)?.redactors ?? []), ofLogger, ...more]);
  all.delete(undefined);
  return [...all] as Redactors;
}

/** The built-in rules are part of every redactor, so they need their own only if there is none. */
export function orDefault(redactors: Redactors): Redactors {
  return redactors.length > 0 ? redactors : (defaults ??= [createRedactor()]);
}

export function maskValue<T>(redactors: Redactors, value: T): T {
  return orDefault(redactors).reduce((masked, each) => each.value(masked) as T, value);
}

export function maskUrl(redactors: Redactors, url: string): string {
  return orDefault(redactors).reduce((masked, each) => each.url(masked), url);
}

const HEADER = /^(?:http\.re(?:quest|sponse)\.header|rpc\.[\w.]*metadata)\./;
const URLS = new Set(['url.full', 'url.original', 'url.path', 'http.url', 'http.target']);

/** Masks by key and by shape, and knows the attributes that hold a header or a URL. */
export function maskAttribute(redactors: Redactors, key: string, value: unknown): unknown {
  if (typeof value === 'string') {
    if (URLS.has(key)) return maskUrl(redactors, value);
    if (key === 'url.query') return maskUrl(redactors, `?${value}`).replace(/^\?/, '');
  }
  if (HEADER.test(key)) {
    // Older instrumentations write `x_api_key`.
    const name = key.replace(HEADER, '').replaceAll('_', '-');
    return orDefault(redactors).reduce<unknown>(
      (masked, each) => each.headers({ [name]: masked })[name],
      value,
    );
  }
  const masked = maskValue(redactors, { [key]: value });
  // A key that is itself a secret has changed, and takes its value with it.
  return Object.hasOwn(masked, key) ? masked[key] : undefined;
}

/** Changes `attributes` in place. What cannot be masked is left out. */
export function maskAttributes(
  redactors: Redactors,
  attributes: Record<string, unknown>,
  alreadyMasked: Readonly<Record<string, unknown>> = {},
): void {
  for (const [key, value] of Object.entries(attributes)) {
    if (isSame(value, alreadyMasked[key])) continue;
    let masked: unknown;
    try {
      masked = maskAttribute(redactors, key, value);
    } catch {
      // The user's censor threw.
    }
    if (masked === undefined) delete attributes[key];
    else attributes[key] = masked;
  }
}

/** The SDK copies a list that it is given. */
function isSame(value: unknown, known: unknown): boolean {
  if (!Array.isArray(value) || !Array.isArray(known)) return value === known;
  return value.length === known.length && value.every((item, index) => item === known[index]);
}
