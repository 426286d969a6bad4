import { exchangeOf } from '@koa-lantern/context/internal';
import type { HeaderValues, Redactor } from '@koa-lantern/redact';
import { addSecretRoutes, type Memory } from '@koa-lantern/redact/internal';
import type { Context } from 'koa';
import { layersOf, routersRoute, type Routed } from './route.js';

export type Masker = ((text: string) => string) | undefined;

const PARAMETER = /[:*]([A-Za-z_$][\w$]*)/g;
const MAX_ROUTES = 2000;

/** Finds the route parameters that have a secret's name, as in `/reset/:token`. */
export class RouteSecrets {
  readonly #redactor: Redactor;
  readonly #learners: Set<Redactor>;
  readonly #seenApps = new WeakSet<object>();
  /** For each route, the names of its secret parameters. */
  readonly #routes = new Map<string, string[]>();

  /** The redactors learn the routes, and from then on mask them in all text. */
  constructor(redactor: Redactor, loggersRedactor = redactor) {
    this.#redactor = redactor;
    this.#learners = new Set([redactor, loggersRedactor]);
  }

  /** A request may be logged or refused before its router runs, so the routers are read first. */
  learnApp(app: Context['app']): void {
    if (this.#seenApps.has(app)) return;
    this.#seenApps.add(app);
    this.#learn(layersOf(app).flatMap(({ path }) => (typeof path === 'string' ? path : [])));
  }

  /** Gives what masks this request's own secret parameters in a URL or a header, if it has any. */
  maskerFor(ctx: Context): Masker {
    // With the prefix of a mount, `/:token/undo` would teach the redactor to mask all below that.
    const route = routersRoute(ctx);
    if (route === undefined) return undefined;
    const { params = {} } = ctx as Routed;
    let names = this.#routes.get(route) ?? this.#learn([route]);
    const memory: Memory | undefined = exchangeOf(ctx)?.frame.secrets;
    if (memory?.declared) names = names.concat(memory.declared.filter((name) => name in params));
    if (names.length === 0) return undefined;
    return (text) =>
      names.reduce((masked, name) => this.#maskValue(masked, name, params[name]), text);
  }

  /** Returns the secret parameters of the last route. */
  #learn(routes: string[]): string[] {
    const patterns: string[] = [];
    let names: string[] = [];
    for (const route of routes) {
      names = parametersOf(route).filter((name) => this.#redactor.isSecret(name));
      if (this.#routes.size >= MAX_ROUTES) continue;
      this.#routes.set(route, names);
      patterns.push(...names.flatMap((name) => patternFor(route, name) ?? []));
    }
    if (patterns.length > 0) this.#learners.forEach((each) => addSecretRoutes(each, patterns));
    return names;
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

const byRedactor = new WeakMap<Redactor, RouteSecrets>();

/** The one that all users of a redactor share. */
export function routeSecretsOf(redactor: Redactor): RouteSecrets {
  let secrets = byRedactor.get(redactor);
  if (secrets === undefined) byRedactor.set(redactor, (secrets = new RouteSecrets(redactor)));
  return secrets;
}

/** Applies `masker` in place to headers that a redactor has copied. */
export function maskHeaders(headers: HeaderValues, masker: Masker): HeaderValues {
  if (masker === undefined) return headers;
  for (const [name, value] of Object.entries(headers)) {
    if (typeof value === 'string') headers[name] = masker(value);
    else if (Array.isArray(value)) headers[name] = value.map(masker);
  }
  return headers;
}

function parametersOf(route: string): string[] {
  return [...route.matchAll(PARAMETER)].map((match) => match[1]!);
}

/** The route up to `name`, as a redactor takes it. With no fixed text, it would match any path. */
function patternFor(route: string, name: string): string | undefined {
  const segments = route.replace(/[{}]/g, '').split('/').filter(Boolean);
  const at = segments.findIndex((segment) => parametersOf(segment).includes(name));
  const before = segments.slice(0, at).map((segment) => (/[:*]/.test(segment) ? '*' : segment));
  const kind = segments[at]?.includes(`*${name}`) ? '*' : ':';
  const isPath = route.startsWith('/') && !route.includes('\\');
  return isPath && /\w/.test(before.join('')) ? `/${before.join('/')}/${kind}secret` : undefined;
}

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
