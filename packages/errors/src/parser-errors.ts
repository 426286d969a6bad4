import type { Context } from 'koa';
import { jsonFaultPosition } from './json-position.js';

export type Thrown = Error & Partial<Record<string, unknown>>;

/** The members of a problem that a parser's error decides. */
interface Fault {
  status: number;
  code?: string;
  detail?: string;
  position?: number;
}

const malformed = (detail: string): Fault => ({ status: 400, code: 'ERR-REQ-001', detail });
const tooLarge = (detail: string): Fault => ({ status: 413, detail });

const BAD_FORM = malformed('The request body is not a well-formed multipart form.');
const CUT_SHORT = malformed('The request body ended early.');
const LARGE_FILE = tooLarge('An uploaded file is too large.');
const MANY_FILES = tooLarge('The request has too many files.');
const LARGE_FIELD = tooLarge('A form field is too large.');
const MANY_FIELDS = tooLarge('The form has too many fields.');
const SMALL_FILE: Fault = { status: 400, detail: 'An uploaded file is empty or too small.' };

const MULTER = new Map<unknown, Fault>([
  ['LIMIT_FILE_SIZE', LARGE_FILE],
  ['LIMIT_FILE_COUNT', MANY_FILES],
  ['LIMIT_FIELD_KEY', LARGE_FIELD],
  ['LIMIT_FIELD_VALUE', LARGE_FIELD],
  ['LIMIT_FIELD_COUNT', MANY_FIELDS],
  ['LIMIT_PART_COUNT', MANY_FIELDS],
  ['LIMIT_UNEXPECTED_FILE', { status: 400, detail: 'The form has a file that is not expected.' }],
  ['LIMIT_FIELD_NESTING', BAD_FORM],
  ['LIMIT_FIELD_ARRAY_INDEX', BAD_FORM],
  ['MISSING_FIELD_NAME', BAD_FORM],
  ['INVALID_FIELD_NAME', BAD_FORM],
]);

/** koa-body's multipart parser. Its other codes are faults of the server. */
const FORMIDABLE = new Map<unknown, Fault>([
  [1002, CUT_SHORT],
  [1003, { status: 415 }],
  [1005, BAD_FORM],
  [1006, LARGE_FIELD],
  [1007, MANY_FIELDS],
  [1008, SMALL_FILE],
  [1009, LARGE_FILE],
  [1010, SMALL_FILE],
  [1011, BAD_FORM],
  [1012, BAD_FORM],
  [1013, BAD_FORM],
  [1014, BAD_FORM],
  [1015, MANY_FILES],
  [1016, LARGE_FILE],
]);

// Busboy, under multer, throws plain Errors.
const BUSBOY =
  /^(?:Multipart: Boundary not found$|Malformed (?:part header|content type)$|Unexpected end of (?:form|file)$|Unsupported content type: )/;
const ZLIB = /^(?:Z_(?:DATA_ERROR|BUF_ERROR|NEED_DICT)$|ERR__ERROR_FORMAT_)/;

/** Knows the errors of the body parsers, whose own messages quote the input or the settings. */
export function parserFault(error: Thrown, ctx: Context): Fault | undefined {
  const { name, code, message } = error;
  if (name === 'SyntaxError') return jsonFault(error);
  if (name === 'MulterError') return MULTER.get(code);
  if (typeof error.httpCode === 'number') return FORMIDABLE.get(code);
  if (error.type === 'entity.too.large' && typeof error.limit === 'number') {
    return tooLarge(`The request body is larger than ${error.limit} bytes.`);
  }
  if (/^multipart\//i.test(ctx.get('Content-Type')) && BUSBOY.test(message)) return BAD_FORM;

  // Once the body is parsed, an error of zlib comes from the app's own use of it.
  const unparsed = (ctx.request as { body?: unknown }).body === undefined;
  if (unparsed && ctx.get('Content-Encoding') && typeof code === 'string' && ZLIB.test(code)) {
    return malformed('The request body does not match its Content-Encoding.');
  }
  return undefined;
}

function jsonFault({ status, message, body }: Thrown): Fault | undefined {
  // Without a client's status, it is the app that failed to parse something.
  if (typeof status !== 'number' || !(status >= 400 && status < 500)) return undefined;
  const fault = (detail: string): Fault => ({ ...malformed(detail), status: Math.trunc(status) });
  if (message === 'Object contains forbidden prototype property') {
    return fault('The request body has a forbidden "__proto__" key.');
  }
  // The first character of JSON is ASCII, so UTF-16 and UTF-32 have a zero byte beside it.
  if (typeof body === 'string' && body.slice(0, 4).includes('\0')) {
    return fault('The request body must be JSON in UTF-8.');
  }
  if (message === 'invalid JSON, only supports object and array') {
    const position = typeof body === 'string' ? body.search(/[^ \t\n\r]|$/) : undefined;
    return { ...fault('The request body must be a JSON object or array.'), position };
  }
  if (!message.includes('JSON')) return undefined;
  const position = jsonFaultPosition(message, typeof body === 'string' ? body : undefined);
  const where = position === undefined ? '' : ` at position ${position}`;
  return { ...fault(`The request body is not valid JSON${where}.`), position };
}
