import { exchangeOf } from '@koa-lantern/context/internal';
import { invalidOption, is } from '@koa-lantern/shared';
import type { Context } from 'koa';

/** One place to look for the caller's language. */
export interface CultureProvider {
  /** Becomes `cultureSource` when this provider wins. */
  name: string;
  /** The request headers that it depends on, for `Vary`. Default: none. */
  vary?: readonly string[];
  /**
   * Ask it once a request. By default it is asked whenever the culture is read, and so sees what
   * later middleware has found out.
   */
  once?: boolean;
  /** Gives a tag, a list of them, or text in the syntax of `Accept-Language`. It cannot be async. */
  read(ctx: Context): string | readonly string[] | null | undefined;
}

/** The query, the cookie, `Accept-Language`, then the user's claim. */
export function defaultProviders(): CultureProvider[] {
  return [fromQuery(), fromCookie(), fromAcceptLanguage(), fromClaim()];
}

/** Reads a query parameter, by default `culture`. */
export function fromQuery(name = 'culture'): CultureProvider {
  checkName('fromQuery', name);
  return { name: 'query', once: true, read: (ctx) => queryOf(ctx)?.[name] };
}

/** Reads a cookie, by default `culture`. */
export function fromCookie(name = 'culture'): CultureProvider {
  checkName('fromCookie', name);
  return {
    name: 'cookie',
    vary: ['Cookie'],
    once: true,
    read: (ctx) => (ctx.get('Cookie') ? ctx.cookies.get(name, { signed: false }) : undefined),
  };
}

/** Reads the `Accept-Language` header. */
export function fromAcceptLanguage(): CultureProvider {
  return {
    name: 'accept-language',
    vary: ['Accept-Language'],
    once: true,
    read: (ctx) => ctx.get('Accept-Language'),
  };
}

/**
 * Reads claims of `ctx.state.user`, by default `language` and then `locale`, also when the auth
 * middleware runs later.
 */
export function fromClaim(...names: string[]): CultureProvider {
  for (const name of names) checkName('fromClaim', name);
  const claims = names.length > 0 ? names : ['language', 'locale'];
  return {
    name: 'claim',
    vary: ['Authorization', 'Cookie'],
    read(ctx) {
      const user: unknown = ctx.state.user ?? exchangeOf(ctx)?.context.user;
      if (!is.object.accepts(user)) return undefined;
      const own = user as Record<string, unknown> & { claims?: Record<string, unknown> };
      return claims.map((name) => own[name] ?? own.claims?.[name]).filter(isText);
    },
  };
}

/** Reads a route parameter, by default `culture`, once the router has matched. */
export function fromRouteParam(name = 'culture'): CultureProvider {
  checkName('fromRouteParam', name);
  return {
    name: 'route',
    read: (ctx) => (ctx.params as Record<string, string> | undefined)?.[name],
  };
}

export function isText(value: unknown): value is string {
  return typeof value === 'string' && value !== '';
}

function checkName(owner: string, name: unknown): void {
  if (!isText(name)) throw invalidOption(owner, 'name', is.text.expected, name);
}

function queryOf(ctx: Context): Context['query'] | undefined {
  try {
    return ctx.url.includes('?') ? ctx.query : undefined;
  } catch {
    // Koa's URL parser throws on some absolute-form targets, such as `http://[/?a`.
    return undefined;
  }
}
