import type { Frame } from '@koa-lantern/context/internal';
import { createRedactor, type Redactor } from '@koa-lantern/redact';
import { learnSecrets, writerOf } from '@koa-lantern/request';
import { traceOf } from '../work-trace.js';
import { restoreParameters } from './route-template.js';

export type Redactors = readonly Redactor[];
type Attributes = Record<string, unknown>;

const NONE: Redactors = [];
let defaults: Redactors | undefined;

/**
 * Each redactor that the app has given for this request or task. A key that it keeps out of the log
 * must stay out of spans too, without being listed a second time. They have seen the request.
 */
export function redactorsOf(
  frame: Frame | undefined,
  one?: Redactor,
  another?: Redactor,
): Redactors {
  const ofLogger = writerOf(frame?.exchange?.ctx.req)?.redactor;
  const known = traceOf(frame)?.redactors ?? NONE;
  const redactors = including(including(including(known, ofLogger), one), another);
  if (frame !== undefined) for (const each of orDefault(redactors)) learnSecrets(frame, each);
  return redactors;
}

export function including(redactors: Redactors, one: Redactor | undefined): Redactors {
  return one === undefined || redactors.includes(one) ? redactors : [...redactors, one];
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

const ROUTES = new Set(['http.route', 'url.template', 'koa.name', 'express.name']);

/** Puts the parameters of a route, as in `/reset/:token`, back into its masked text. */
export function keepTemplate<T>(redactors: Redactors, given: unknown, masked: T): T | string {
  if (given === masked || typeof given !== 'string' || typeof masked !== 'string') return masked;
  return restoreParameters(given, masked, (part) => maskValue(redactors, part));
}

export function maskHeader(redactors: Redactors, name: string, value: unknown): unknown {
  return orDefault(redactors).reduce(
    (masked, each) => each.headers({ [name]: masked })[name],
    value,
  );
}

function holdsUrlOrHeader(key: string, value: unknown): boolean {
  return (typeof value === 'string' && (URLS.has(key) || key === 'url.query')) || HEADER.test(key);
}

function maskUrlOrHeader(redactors: Redactors, key: string, value: unknown): unknown {
  try {
    if (URLS.has(key)) return maskUrl(redactors, value as string);
    if (key === 'url.query') return maskUrl(redactors, `?${value as string}`).replace(/^\?/, '');
    // Older instrumentations write `x_api_key`.
    return maskHeader(redactors, key.replace(HEADER, '').replaceAll('_', '-'), value);
  } catch {
    // The user's censor threw.
    return undefined;
  }
}

/** Masks by key and by shape, in place. What cannot be masked is left out. */
export function maskAttributes(
  redactors: Redactors,
  attributes: Attributes,
  alreadyMasked?: Readonly<Attributes>,
): void {
  // These are masked together, since one may name another, as in `{ name: 'password', value }`.
  let others: Attributes | undefined;
  for (const key of Object.keys(attributes)) {
    const value = attributes[key];
    if (alreadyMasked !== undefined && isSame(value, alreadyMasked[key])) continue;
    if (!holdsUrlOrHeader(key, value)) (others ??= {})[key] = value;
    else replace(attributes, key, maskUrlOrHeader(redactors, key, value));
  }
  if (others === undefined) return;
  const masked = Object(maskValue(redactors, others)) as Attributes;
  for (const key of Object.keys(others)) {
    // A key that is itself a secret has changed, and takes its value with it.
    const value = Object.hasOwn(masked, key) ? masked[key] : undefined;
    replace(attributes, key, ROUTES.has(key) ? keepTemplate(redactors, others[key], value) : value);
  }
}

function replace(attributes: Attributes, key: string, value: unknown): void {
  if (value === undefined) delete attributes[key];
  else attributes[key] = value;
}

/** The SDK copies a list that it is given. */
function isSame(value: unknown, known: unknown): boolean {
  if (!Array.isArray(value) || !Array.isArray(known)) return value === known;
  return value.length === known.length && value.every((item, index) => item === known[index]);
}
