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
 * Gives the 4xx for a body that cannot be read. Throws if it is of the right type and no parser has
 * read it, which is the server's fault.
 */
export function refusalOfBody(ctx: Context, terms: BodyTerms): Error | undefined {
  if (!hasBody(ctx.req)) return undefined;
  const type = ctx.get('Content-Type');
  if (!terms.accepts(type)) return unsupported(`The body must be of the type ${terms.expected}.`);
  const { body } = ctx.request as { body?: unknown };
  if (body !== undefined && (ctx.req.readableDidRead || !isEmptyObject(body))) {
    if (!hasLostCharacters(ctx)) return undefined;
    return refusal(400, 'The request body must be encoded in UTF-8.', 'ERR-REQ-001');
  }

  const isMultipart = isMultipartBody(ctx);
  // Parsers pass over a malformed multipart type, and leave `{}` for other types that they skip.
  if (!terms.needsParser(type) || (isMultipart ? !WELL_FORMED.test(type) : body !== undefined)) {
    return unsupported('A body of this type is not read here.');
  }
  // Only HTTP/2 can have neither header, and koa-body and multer take that for no body.
  if (ctx.is() === null) {
    return refusal(
      411,
      'The body parser did not read this body, because it has no Content-Length.',
    );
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

/**
 * A parser puts U+FFFD for each byte that is not UTF-8. That has three bytes, so its text no longer
 * has the length that was sent, with or without a byte order mark.
 */
function hasLostCharacters({ request, req: { headers } }: Context): boolean {
  const { rawBody, body } = request as { rawBody?: unknown; body?: Record<symbol, unknown> | null };
  const text = rawBody ?? body?.[Symbol.for('unparsedBody')];
  if (typeof text !== 'string' || !text.includes('\uFFFD')) return false;
  const length = headers['content-length'];
  if (length === undefined || (headers['content-encoding'] ?? 'identity') !== 'identity')
    return false;
  return ![0, 3].includes(Number(length) - Buffer.byteLength(text));
}

function refusal(status: number, message: string, code?: string): Error {
  return Object.assign(new Error(message), { status, expose: true }, code && { code });
}

function unsupported(message: string): Error {
  return refusal(415, message);
}

function noParser(fix: string): Error {
  return lanternError('LANTERN_NO_BODY_PARSER', `No parser has read the request's body. ${fix}`);
}
