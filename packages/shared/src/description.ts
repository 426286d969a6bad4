// What a middleware tells the OpenAPI document and the log of itself, so that nothing is declared twice.

export interface DescribedReply {
  description: string;
  /** JSON Schema, as `validate` takes it. */
  schema?: object;
  /** Default: `application/json`. */
  contentType?: string;
}

/** Those of the app, of its routers and of a route add up. A later one wins. */
export interface Description {
  summary?: string;
  /** The schemas of `validate`, by the part of the request. */
  request?: Readonly<Record<string, object | undefined>>;
  /** The keys that those schemas mark as secret. */
  secretKeys?: readonly string[];
  /** The options of `validate` that the schemas depend on. */
  validation?: {
    schemas?: readonly object[];
    contentTypes?: readonly (string | RegExp)[];
    rules?: object;
    formats?: object;
  };
  /** By status. An error status with no schema has that of `errors`. */
  replies?: Readonly<Record<number, DescribedReply>>;
  /** The shape of every error reply. Default: problem details. */
  errors?: { contentType: string; schema: object };
  /** Optional request headers, by name. */
  headers?: Readonly<Record<string, { description: string; schema: object }>>;
  /** OpenAPI's security scheme objects, by name. */
  securitySchemes?: Readonly<Record<string, object>>;
  /** For a middleware that leaves some routes alone. Gets the route's pattern. Default: all. */
  appliesTo?(method: string, path: string): boolean;
}

const DESCRIPTIONS = Symbol.for('koa-lantern.descriptions.v1');

export function descriptionsOf(middleware: object): readonly Description[] {
  return (middleware as { [DESCRIPTIONS]?: Description[] })[DESCRIPTIONS] ?? [];
}

export function described<Middleware extends object>(
  middleware: Middleware,
  ...descriptions: readonly Description[]
): Middleware {
  const all = [...descriptionsOf(middleware), ...descriptions];
  return Object.defineProperty(middleware, DESCRIPTIONS, { value: all, configurable: true });
}
