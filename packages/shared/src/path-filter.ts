import type { Context } from 'koa';
import { invalidOption } from './options.js';

/**
 * A string matches that path and all below it, in any letter case, as @koa/router does: `/health`
 * matches `/health/live` but not `/healthy`. A RegExp is tested on the path, without the query.
 */
export type PathPattern = string | RegExp | ((path: string, ctx: Context) => boolean);

export interface PathFilterOptions {
  /** Requests to leave alone. Default: none. */
  excludePaths?: readonly PathPattern[];
  /** File extensions to leave alone, such as `.css`. Default: none. */
  excludeExtensions?: readonly string[];
}

export type PathFilter = (ctx: Context) => boolean;
type Matcher = (path: string, ctx: Context) => boolean;

// `/health/../admin` is not below `/health` for any server that it may be passed on to.
const CLIMBS = /(?:[/\\]|%2f|%5c)(?:\.|%2e){2}(?:[/\\;]|%2f|%5c|$)/i;

/** Compiles the two exclusion options into one test. `owner` names the caller in errors. */
export function compileExclusions(owner: string, options: PathFilterOptions): PathFilter {
  const { excludePaths = [], excludeExtensions = [] } = options;
  return anyOf([
    ...compileList(owner, 'excludePaths', excludePaths, pathMatcher),
    ...compileList(owner, 'excludeExtensions', excludeExtensions, extensionMatcher),
  ]);
}

export function compilePaths(
  owner: string,
  option: string,
  patterns: readonly PathPattern[],
): PathFilter {
  return anyOf(compileList(owner, option, patterns, pathMatcher));
}

function anyOf(matchers: Matcher[]): PathFilter {
  if (matchers.length === 0) return () => false;
  return (ctx) => {
    const path = pathOf(ctx);
    return matchers.some((matches) => matches(path, ctx));
  };
}

function pathOf(ctx: Context): string {
  try {
    return ctx.path ?? '';
  } catch {
    // Koa's URL parser throws on some absolute-form targets, such as `http://[/`.
    return ctx.url;
  }
}

function compileList(
  owner: string,
  option: string,
  list: unknown,
  compile: (item: unknown, refuse: (expected: string) => Error) => Matcher,
): Matcher[] {
  if (!Array.isArray(list)) throw invalidOption(owner, option, 'a list', list);
  return list.map((item: unknown, index) =>
    compile(item, (expected) => invalidOption(owner, `${option}[${index}]`, expected, item)),
  );
}

function pathMatcher(pattern: unknown, refuse: (expected: string) => Error): Matcher {
  if (typeof pattern === 'function') return pattern as Matcher;
  if (pattern instanceof RegExp) {
    // With `g` or `y`, a RegExp remembers its last match and would skip every second request.
    const stateless = new RegExp(pattern.source, pattern.flags.replace(/[gy]/g, ''));
    return (path) => stateless.test(path);
  }
  if (typeof pattern !== 'string' || !pattern.startsWith('/')) {
    throw refuse('a path that starts with "/", a RegExp or a function');
  }
  if (/[*?#\s]|\/:/.test(pattern)) {
    throw refuse('a plain path, which also covers all below it (for wildcards, use a RegExp)');
  }
  // `ctx.path` is not decoded, and clients percent-encode all but ASCII.
  const encoded = pattern.replace(/\P{ASCII}+/gu, encodeURIComponent);
  const prefix = encoded.replace(/\/+$/, '').toLowerCase();
  return (path) =>
    (path.length === prefix.length || path[prefix.length] === '/') &&
    path.slice(0, prefix.length).toLowerCase() === prefix &&
    !CLIMBS.test(path);
}

function extensionMatcher(extension: unknown, refuse: (expected: string) => Error): Matcher {
  if (typeof extension !== 'string' || !/^\.?\w[\w.-]*$/.test(extension)) {
    throw refuse('a file extension such as ".css"');
  }
  const suffix = `.${extension.replace(/^\./, '')}`.toLowerCase();
  return (path) => path.slice(-suffix.length).toLowerCase() === suffix;
}
