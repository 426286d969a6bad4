import type { FieldError } from '@koa-lantern/result';
import { invalidSchema } from '@koa-lantern/rules/internal';
import { hasBody, lanternError } from '@koa-lantern/shared';
import type { Context } from 'koa';
import type { KnownSchema } from '../engine/compiled-schema.js';
import { convert } from '../prepare/convert.js';
import { withoutHoles } from '../prepare/holes.js';
import { typesOf } from '../schema/navigator.js';
import { isObject } from '../schema/node.js';
import { isMultipartBody, isTextBody } from './body.js';
import { readFiles } from './files.js';

export type Part = NonNullable<FieldError['in']>;
export type Source = (ctx: Context) => unknown;

/** Gives the function that reads one part of a request, converted as its schema asks. */
export function compileSource(part: Part, schema: KnownSchema): Source {
  const { shape } = schema;
  const { root } = shape;
  const converted = (value: unknown): unknown => convert(value, root, shape);
  const types = root.flatMap(typesOf);
  const takesObject = types.length === 0 || types.includes('object');
  const isOptional = root.some((node) => node.isOptional);
  if (part !== 'body' && !takesObject) {
    throw invalidSchema(
      `The schema of "${part}" must be of the type object, with their names as properties.`,
    );
  }

  switch (part) {
    case 'body':
      return (ctx) => {
        const { body } = ctx.request as { body?: unknown };
        // With no body at all, each missing field gets its own error.
        if (!hasBody(ctx.req) && Object.keys(body ?? {}).length === 0)
          return takesObject && !isOptional ? {} : undefined;
        if (!isTextBody(ctx)) return body;
        return converted(isMultipartBody(ctx) ? withoutHoles(body) : body);
      };
    case 'query':
      return (ctx) => converted({ ...ctx.query });
    case 'params':
      return (ctx) => converted({ ...paramsOf(ctx) });
    case 'files':
      return (ctx) => converted(readFiles(ctx));
    default: {
      const read = compileNamed(part, schema);
      return (ctx) => converted(read(ctx));
    }
  }
}

function paramsOf(ctx: Context): object {
  if (isObject(ctx.params)) return ctx.params;
  throw lanternError(
    'LANTERN_NO_ROUTER',
    'There are no route parameters here. Put validate({ params }) on a route of @koa/router.',
  );
}

/** Clients and proxies add headers and cookies of their own, so only those named are read. */
function compileNamed(part: 'headers' | 'cookies', schema: KnownSchema): Source {
  const { shape } = schema;
  const { root } = shape;
  if (root.some((node) => node.patternProperties || isObject(node.additionalProperties))) {
    throw invalidSchema(`Only the ${part} that "properties" names are read. Name each one there.`);
  }
  const names = new Set(
    root.flatMap((node) => [
      ...Object.keys(node.properties ?? {}),
      ...(node.required ?? []),
      ...(Object.entries(node.dependentRequired ?? {}).flat(2) as string[]),
    ]),
  );
  // The library does not tell which it wants.
  if (names.size === 0 && 'vendor' in schema)
    return part === 'headers' ? (ctx) => ({ ...ctx.req.headers }) : allCookies;
  const readers = [...names].map((name): [string, Source] => {
    if (part === 'cookies') return [name, (ctx) => ctx.cookies.get(name, { signed: false })];
    const key = name.toLowerCase();
    const isList = shape.child(root, name).flatMap(typesOf).includes('array');
    return [
      name,
      ({ req: { headers } }) => {
        const value = Object.hasOwn(headers, key) ? headers[key] : undefined;
        return isList && typeof value === 'string' ? (value.match(LIST_ITEM) ?? []) : value;
      },
    ];
  });
  return (ctx) =>
    Object.fromEntries(
      readers.map(([name, read]) => [name, read(ctx)]).filter(([, value]) => value !== undefined),
    ) as object;
}

function allCookies(ctx: Context): object {
  // Not through `ctx.cookies`, which keeps a RegExp for each name that it is asked for.
  const pairs = ctx
    .get('Cookie')
    .split(';')
    .map((pair) => /^([^=]+)=(.*)$/.exec(pair.trim()));
  return Object.fromEntries(
    pairs
      .reverse()
      .flatMap((pair) => (pair ? [[pair[1], pair[2]!.replace(/^"(.*)"$/, '$1')]] : [])),
  ) as object;
}

const LIST_ITEM = /[^,\s](?:[^,]*[^,\s])?/g;
