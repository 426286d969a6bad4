import { followInMasked } from './follow/again.js';
import { secretsOfEnvironment } from './follow/environment.js';
import { ignoringLearned, learnedCount, shared, withMemoryOf } from './follow/memory.js';
import { learnHeader, redactHeaders, type HeaderSource, type HeaderValues } from './headers.js';
import { saysSecret } from './judge/keys.js';
import type { RedactorOptions } from './options.js';
import { compileRules, type Rules } from './rules.js';
import type { TextDetails } from './text/passage.js';
import { redactText } from './text/redact-text.js';
import { redactValue } from './value-walker.js';

export interface RedactTextOptions {
  /** The text is only the start of a longer one. What may be the start of a secret is left out. */
  truncated?: boolean;
  /** The path that this body was sent to, or came from. Where people sign in, `code` is secret. */
  path?: string;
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
  const first = compileRules(options);
  const environment = first.follows ? secretsOfEnvironment(first.keys) : undefined;
  let rules: Rules = { ...first, environment };
  let routes = options.routes ?? [];
  const redactor: Redactor & Learner = {
    [FOLLOWER]: rules.follows
      ? {
          learnHeader: (name, value) => learnHeader(rules, name, value),
          followAgain: (masked) => followInMasked(rules, masked),
        }
      : undefined,
    [ADD_ROUTES](more) {
      routes = [...new Set([...routes, ...more])];
      rules = { ...compileRules({ ...options, routes }), environment };
    },
    text: (text, contentType, { truncated: cut, path } = {}) =>
      withMemoryOf(undefined, redactText, rules, asText('text', text), { contentType, cut, path }),
    value: (value) => withMemoryOf(undefined, maskValue, rules, value),
    url(given) {
      const url = (given as unknown) instanceof URL ? String(given) : asText('url', given);
      return withMemoryOf(undefined, redactText, rules, url, AS_URL);
    },
    headers(source) {
      const headers = Symbol.iterator in source ? Object.fromEntries(source) : source;
      return withMemoryOf(undefined, maskHeaders, rules, headers as HeaderValues);
    },
    isSecret: (key, where) => saysSecret(rules.keys.verdict(key), where === 'url'),
    mask: (secret, key) => rules.censor(secret, key),
  };
  return redactor;
}

const AS_URL: TextDetails = { syntax: 'query' };
const maskValue = inAnyOrder(redactValue);
const maskHeaders = inAnyOrder(redactHeaders);

type Mask<Given, Result> = (rules: Rules, given: Given) => Result;

/** A member may repeat a secret that only a later one gives away. */
function inAnyOrder<Given, Result>(mask: Mask<Given, Result>): Mask<Given, Result> {
  return (rules, given) => {
    if (typeof given !== 'object') return mask(rules, given);
    const known = learnedCount();
    const masked = mask(rules, given);
    return learnedCount() > known ? mask(rules, given) : masked;
  };
}

const ADD_ROUTES = Symbol.for('koa-lantern.redactor.add-routes.v1');

const FOLLOWER = Symbol.for('koa-lantern.redactor.follower.v1');

/** The part of a redactor that follows values. */
export interface Follower {
  /** For use within `learning`. */
  learnHeader(name: string, value: unknown): void;
  followAgain(masked: unknown): unknown;
}

interface Learner {
  [FOLLOWER]?: Follower;
  [ADD_ROUTES]?(routes: readonly string[]): void;
}

/** Gives nothing if the redactor follows no values. */
export function followerOf(redactor: Redactor): Follower | undefined {
  return (redactor as Learner)[FOLLOWER];
}

/** Masks, in a value that `redactor` has masked, the secrets that have become known since. */
export function followAgain<Value>(redactor: Redactor, masked: Value): Value {
  const follower = followerOf(redactor);
  const knowsAny = shared.memory?.values ?? shared.memory?.marked ?? shared.marked;
  return follower && knowsAny ? (follower.followAgain(masked) as Value) : masked;
}

/** The same policy for what a program reads: it masks no value for having seen it elsewhere. */
export function forPrograms(redactor: Redactor): Redactor {
  return {
    text: (...given) => ignoringLearned(() => redactor.text(...given)),
    value: (value) => ignoringLearned(() => redactor.value(value)),
    url: (url) => ignoringLearned(() => redactor.url(url)),
    headers: (headers) => ignoringLearned(() => redactor.headers(headers)),
    isSecret: (key, where) => redactor.isSecret(key, where),
    mask: (secret, key) => redactor.mask(secret, key),
  };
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
