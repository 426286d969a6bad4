import { checkOptions, is } from '@koa-lantern/shared';
import type { Context } from 'koa';
import type { HeaderChoice } from '../settings.js';
import { maskParameters } from './masked-target.js';
import { maskHeader, type Redactors } from './masking.js';

const names = is.listOf(is.headerName);

export const isHeaderChoice = is.either(
  is.check('a list of header names, with no wildcard', names.accepts),
  is.check('{ request, response } with two such lists', is.object.accepts),
);

export type HeaderReader = (ctx: Context, redactors: Redactors) => Record<string, string[]>;

/** Gives the function that reads the chosen headers as masked attributes. */
export function compileHeaders(owner: string, choice: HeaderChoice = []): HeaderReader {
  const lists = (Array.isArray(choice) ? { request: choice, response: choice } : choice) as Exclude<
    HeaderChoice,
    readonly string[]
  >;
  checkOptions(`${owner}, headers`, lists, { request: names, response: names });
  const chosen = (['request', 'response'] as const).flatMap((side) =>
    (lists[side] ?? []).map((given) => {
      const name = given.toLowerCase();
      return { side, name, key: `http.${side}.header.${name}` };
    }),
  );

  return (ctx, redactors) => {
    const { req, res } = ctx;
    const attributes: Record<string, string[]> = {};
    for (const { side, name, key } of chosen) {
      const value = side === 'request' ? req.headers[name] : res.getHeader(name);
      if (value === undefined) continue;
      const masked = maskHeader(redactors, name, headerValues(value)) as string[];
      attributes[key] = masked.map((each) => maskParameters(ctx, redactors, each));
    }
    return attributes;
  };
}

/** The conventions give each header a list of texts. */
export function headerValues(value: unknown): string[] {
  return Array.isArray(value) ? value.map(String) : [String(value)];
}
