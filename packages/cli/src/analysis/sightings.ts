import { createRedactor } from '@koa-lantern/redact';
import { headerOf } from '../commands/trace/ids.js';
import { asFields, type Entry, type Exchange } from '../entry.js';
import { pathOf } from '../filter/values.js';
import { textOf } from '../json-text.js';
import { valueOfBody, valueOfForm } from './body-value.js';
import {
  findingsByName,
  findingsInText,
  hasMask,
  isFieldName,
  policy,
  type Finding,
} from './exposure.js';

const MAX_DEPTH = 12;
/** An object with more keys, whose values are all objects, is taken for a map. */
const MAX_RECORD_KEYS = 20;
const LEFT_OUT = /^…\[\d+ of \d+ \w+ left out\]$/;
const redactor = createRedactor();

/** One value in one exchange. */
export interface Sighting {
  place: string;
  name: string;
  isMasked: boolean;
  findings: Finding[];
}

/** The way to a value. */
interface Trail {
  path: string;
  /** The keys in `path` that are names. */
  names: string[];
  /** In the keys that are data. */
  findings: Finding[];
  depth: number;
}

const ROOT: Trail = { path: '', names: [], findings: [], depth: 0 };

/**
 * Calls `see` for each header, query value and body value. Each part is walked beside a copy that
 * the redactor has cleaned: where the two differ, there is a secret.
 */
export function forEachSighting(
  entry: Entry,
  { url }: Exchange,
  see: (sighting: Sighting) => void,
): void {
  const path = pathOf(url);
  const cleanUrl = policy.clean(url, { isUrl: true });
  const findings = findingsInText(path, pathOf(cleanUrl));
  if (findings.length > 0) see({ place: 'path', name: '(text)', isMasked: false, findings });
  const queryOf = (text: string): unknown => valueOfForm(/\?([^#]*)/.exec(text)?.[1] ?? '');
  if (url.includes('?')) walk('query', queryOf(url), queryOf(cleanUrl), ROOT);

  for (const side of ['req', 'res'] as const) {
    const { headers, body } = asFields(entry.fields[side]) ?? {};
    for (const [name, values] of Object.entries(asFields(headers) ?? {})) {
      const trail = follow(ROOT, name.toLowerCase());
      for (const text of [values].flat().map(textOf)) {
        leaf(`${side}.headers`, text, cleanHeader(name, text), trail);
      }
    }
    if (body === undefined || body === '') continue;
    const text = textOf(body);
    const contentType =
      typeof body === 'string' ? (headerOf(entry, side, 'content-type') ?? '') : 'application/json';
    const cleaned = policy.clean(text, { contentType, path: side === 'req' ? path : undefined });
    const value = valueOfBody(text, contentType);
    walk(`${side}.body`, value, cleaned === text ? value : valueOfBody(cleaned, contentType), ROOT);
  }

  function walk(place: string, value: unknown, cleaned: unknown, trail: Trail): void {
    if (typeof value !== 'object' || value === null) {
      const text = value === null || typeof value === 'boolean' ? '' : textOf(value);
      if (LEFT_OUT.test(text)) return;
      // The copy has no such member if the key was itself a secret.
      const known = cleaned === undefined ? policy.clean(text) : cleaned;
      return leaf(place, text, typeof known === 'string' ? known : text, trail);
    }
    // All that is under a secret key is secret, its keys too.
    if (typeof cleaned === 'string' && trail.depth > 0) {
      return leaf(place, textOf(value), cleaned, trail);
    }
    if (trail.depth >= MAX_DEPTH) {
      return leaf(place, textOf(value), textOf(cleaned ?? value), trail);
    }
    const members: [string, unknown][] = Object.entries(value);
    if (members.length === 0 && trail.depth > 0) return leaf(place, '', '', trail);
    const item = { ...trail, path: `${trail.path}[]`, depth: trail.depth + 1 };
    const isMap = members.length > MAX_RECORD_KEYS && members.every(([, each]) => asFields(each));
    const copy = Object(cleaned) as Record<string, unknown>;
    for (const [key, member] of members) {
      const next = Array.isArray(value) ? item : follow(trail, key, isMap);
      walk(place, member, Object.hasOwn(copy, key) ? copy[key] : undefined, next);
    }
  }

  function leaf(place: string, text: string, cleaned: string, trail: Trail): void {
    const byLook = findingsInText(text, cleaned);
    const isMasked = byLook.length === 0 && hasMask(text);
    const isPlain = byLook.length === 0 && !isMasked && text !== '';
    const findings = [...trail.findings, ...(isPlain ? findingsByName(text, trail.names) : byLook)];
    see({ place, name: trail.path || '(text)', isMasked, findings });
  }
}

function cleanHeader(name: string, text: string): string {
  return hasMask(text)
    ? policy.clean(text)
    : textOf(redactor.headers({ [name]: text })[name] ?? text);
}

/** The key of a form may be a path of its own: `items[0][sku]`. */
function follow(trail: Trail, key: string, isData = false): Trail {
  const steps = /^[^[\]]+(?:\[[^[\]]*\]){1,8}$/.test(key)
    ? key.replaceAll(']', '').split('[')
    : [key];
  let { path, names, findings } = trail;
  for (const [index, step] of steps.entries()) {
    if (index > 0 && /^\d{0,3}$/.test(step)) {
      path += '[]';
      continue;
    }
    const isName = !isData && isFieldName(step);
    path += `${path && '.'}${isName ? step : '*'}`;
    if (isName) names = [...names, step];
    else findings = [...findings, ...findingsInText(step)];
  }
  return { path, names, findings, depth: trail.depth + 1 };
}
