import type { Redactor } from '@koa-lantern/redact';
import type { Context } from 'koa';

/** What @koa/router leaves on its middleware, and on `ctx`. */
interface Dispatcher {
  router?: { stack?: { path?: unknown; methods?: unknown[] }[] };
}
interface Routed {
  _matchedRoute?: unknown;
  params?: Record<string, unknown>;
}

const PARAMETER = /[:*]([A-Za-z_$][\w$]*)/g;
const MAX_ROUTES = 2000;

/** The route as @koa/router matched it, such as `/orders/:id`. */
export function routeOf(ctx: Context): string | undefined {
  const route = (ctx as Routed)._matchedRoute;
  return route === undefined ? undefined : String(route);
}

/** Masks the values of route parameters that have a secret's name, as in `/reset/:token`. */
export class RouteSecrets {
  readonly #redactor: Redactor;
  readonly #seenApps = new WeakSet<object>();
  /** For each route, the names of its secret parameters. */
  readonly #routes = new Map<string, string[]>();
  readonly #patterns: RegExp[] = [];

  constructor(redactor: Redactor) {
    this.#redactor = redactor;
  }

  /** Gives what masks a URL or a header of this request, or nothing if no route has a secret. */
  maskerFor(ctx: Context, route: string | undefined): ((text: string) => string) | undefined {
    this.#learnApp(ctx.app);
    const names = route === undefined ? [] : this.#learn(route);
    if (names.length === 0 && this.#patterns.length === 0) return undefined;
    const { params = {} } = ctx as Routed;
    return (text) => {
      let masked = text;
      for (const name of names) masked = this.#maskValue(masked, name, params[name]);
      return masked === text ? this.#maskByRoutes(text) : masked;
    };
  }

  /** A request may be refused before the router runs, and a `Referer` names another route. */
  #learnApp(app: Context['app']): void {
    if (this.#seenApps.has(app)) return;
    this.#seenApps.add(app);
    for (const middleware of app.middleware) {
      for (const { path, methods } of (middleware as Dispatcher).router?.stack ?? []) {
        if (typeof path === 'string' && methods?.length) this.#learn(path);
      }
    }
  }

  #learn(route: string): string[] {
    let names = this.#routes.get(route);
    if (names !== undefined) return names;
    names = [...route.matchAll(PARAMETER)].map((match) => match[1]!);
    names = names.filter((name) => this.#redactor.isSecret(name));
    if (this.#routes.size < MAX_ROUTES) {
      this.#routes.set(route, names);
      for (const name of names) this.#addPattern(route, name);
    }
    return names;
  }

  /** Matches the route up to the parameter. One with no fixed text before it would match any path. */
  #addPattern(route: string, name: string): void {
    const at = [...route.matchAll(PARAMETER)].find((match) => match[1] === name)!.index;
    const fixed = route
      .slice(0, at)
      .replace(/[{}]/g, '')
      .split(/[:*][\w$]+/);
    if (!/\w/.test(fixed.join(''))) return;
    const before = fixed.map((text) => text.replace(/\W/g, '\\$&')).join('[^/?#\\s]{1,256}');
    const value = route[at] === '*' ? '[^?#\\s"<>]+' : '[^/?#&\\s"<>]+';
    this.#patterns.push(new RegExp(`(${before})(${value})`, 'gi'));
  }

  #maskByRoutes(text: string): string {
    return this.#patterns.reduce(
      (masked, pattern) =>
        masked.replace(pattern, (_all, before: string, value: string) => {
          return before + this.#redactor.mask(decode(value));
        }),
      text,
    );
  }

  #maskValue(text: string, name: string, value: unknown): string {
    const parts = [value].flat().flatMap((each) => (typeof each === 'string' ? each : []));
    const secrets = new Set([...parts, ...parts.flatMap((part) => part.split('/'))]);
    secrets.delete('');
    // A short value counts only as a whole segment, or it would be found everywhere.
    const holds = (segment: string): boolean =>
      secrets.has(segment) || parts.some((part) => part.length >= 6 && segment.includes(part));
    return text.replace(/(?<=[/=])[^/?#\s]+/g, (segment) =>
      holds(decode(segment)) ? this.#redactor.mask(decode(segment), name) : segment,
    );
  }
}

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
