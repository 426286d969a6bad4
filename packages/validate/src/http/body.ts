import { hasBody, lanternError, mediaType } from '@koa-lantern/shared';
import type { Context } from 'koa';

export const MULTIPART = 'multipart/form-data';
export const FORM = 'application/x-www-form-urlencoded';
export const BODY_TYPES = ['application/json', 'application/*+json', FORM, MULTIPART];
const TOKEN = "[\\w!#$%&'*+.^`|~-]+";
const WELL_FORMED = new RegExp(`^[\\w/-]+(?: *; *${TOKEN}=(?:${TOKEN}|"[ !#-[\\]-~]*"))*$`);

export interface BodyTerms {
  accepts(contentType: string): boolean;
  /** For the message of a 415. */
  expected: string;
  /** A type that the route is made for. Others need no parser, and are then refused. */
  needsParser(contentType: string): boolean;
}

/**
 * Gives the 415 for a body of the wrong type. Throws if it is of the right type and no parser has
 * read it, which is the server's fault.
 */
export function refusalOfBody(ctx: Context, terms: BodyTerms): Error | undefined {
  if (!hasBody(ctx.req)) return undefined;
  const type = ctx.get('Content-Type');
  if (!terms.accepts(type)) return unsupported(`The body must be of the type ${terms.expected}.`);
  const { body } = ctx.request as { body?: unknown };
  if (body !== undefined && (ctx.req.readableDidRead || !isEmptyObject(body))) return undefined;

  const isMultipart = isMultipartBody(ctx);
  // Parsers pass over a malformed multipart type, and leave `{}` for other types that they skip.
  if (!terms.needsParser(type) || (isMultipart ? !WELL_FORMED.test(type) : body !== undefined)) {
    return unsupported('A body of this type is not read here.');
  }
  if (isMultipart) {
    throw noParser('Mount @koa/multer, or koa-body with { multipart: true }, before validate().');
  }
  throw noParser(
    `Mount @koa/bodyparser or koa-body before validate(), with ${ctx.method} in its "parsedMethods". ` +
      // Multer leaves no trace on a body that it passes over, so we cannot tell that it is there.
      `If the route takes only multipart forms, give validate() "contentTypes": ['${MULTIPART}'].`,
  );
}

/**
 * A request with no length may turn out to have no body. If that is still open, gives a promise of
 * whether it has none. It uses the body up, so it is only for one that would be refused.
 */
export function provesEmpty({ req }: Context): Promise<boolean> | undefined {
  if ('content-length' in req.headers || req.readableDidRead || req.destroyed) return undefined;
  return new Promise((resolve) => {
    req.once('data', () => resolve(false));
    req.once('end', () => resolve(!hasBody(req)));
    req.once('close', () => resolve(false));
    req.resume();
  });
}

/** Whether the body's values are all text, and so must be converted. */
export function isTextBody(ctx: Context): boolean {
  const type = ctx.get('Content-Type');
  return type !== 'application/json' && [FORM, MULTIPART].includes(mediaType(type));
}

export function isMultipartBody(ctx: Context): boolean {
  return mediaType(ctx.get('Content-Type')) === MULTIPART;
}

function isEmptyObject(value: unknown): boolean {
  return typeof value === 'object' && value !== null && Object.keys(value).length === 0;
}

function unsupported(message: string): Error {
  return Object.assign(new Error(message), { status: 415, expose: true });
}

function noParser(fix: string): Error {
  return lanternError('LANTERN_NO_BODY_PARSER', `No parser has read the request's body. ${fix}`);
}
