import { redactHeaders, type HeaderSource, type HeaderValues } from './headers.js';
import type { RedactorOptions } from './options.js';
import { compileRules } from './rules.js';
import { redactText } from './text/redact-text.js';
import { redactValue } from './value-walker.js';

export interface RedactTextOptions {
  /** The text is only the start of a longer one. What may be the start of a secret is left out. */
  truncated?: boolean;
}

export interface Redactor {
  /** The text as it was, apart from the masks. It may be cut, faulty or wrongly labelled. */
  text(text: string, contentType?: string, options?: RedactTextOptions): string;
  /** A masked copy that `JSON.stringify` accepts. It never throws, and never changes its input. */
  value(value: unknown): unknown;
  /** A whole URL, a path or a query that starts with `?`, with its secrets masked. */
  url(url: string): string;
  /** A masked copy of the headers. */
  headers(headers: HeaderSource): HeaderValues;
  /** Whether the value under this key would be masked, in a body or in a URL. */
  isSecret(key: string, where?: 'body' | 'url'): boolean;
  /** What stands for `secret`, for a value that you know to be one. */
  mask(secret: string, key?: string): string;
}

/**
 * Compiles a redaction policy.
 *
 * @example
 * createRedactor({ keys: ['nationalId'] }).text('{"password":"x"}'); // {"password":"[REDACTED]"}
 */
export function createRedactor(options: RedactorOptions = {}): Redactor {
  let rules = compileRules(options);
  let routes = options.routes ?? [];
  const redactor: Redactor & Learner = {
    [ADD_ROUTES](more) {
      routes = [...new Set([...routes, ...more])];
      rules = compileRules({ ...options, routes });
    },
    text: (text, contentType, { truncated } = {}) =>
      redactText(rules, asText('text', text), { contentType, cut: truncated }),
    value: (value) => redactValue(rules, value),
    url: (url) =>
      redactText(rules, (url as unknown) instanceof URL ? String(url) : asText('url', url), {
        syntax: 'query',
      }),
    headers: (headers) => redactHeaders(rules, headers),
    isSecret: (key, where) => rules.keys.isSecret(key, where === 'url'),
    mask: (secret, key) => rules.censor(secret, key),
  };
  return redactor;
}

const ADD_ROUTES = Symbol.for('koa-lantern.redactor.add-routes.v1');

interface Learner {
  [ADD_ROUTES]?(routes: readonly string[]): void;
}

/** Adds to a redactor's `routes`, for those that are known only once the app runs. */
export function addSecretRoutes(redactor: Redactor, routes: readonly string[]): void {
  (redactor as Learner)[ADD_ROUTES]?.(routes);
}

function asText(method: string, value: unknown): string {
  if (typeof value === 'string') return value;
  throw Object.assign(
    new TypeError(
      `redactor.${method}() takes a string, but got ${value === null ? 'null' : typeof value}. ` +
        'Decode bytes first, or use redactor.value().',
    ),
    { code: 'LANTERN_INVALID_ARGUMENT' },
  );
}
