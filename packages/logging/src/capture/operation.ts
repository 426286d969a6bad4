// GraphQL and JSON-RPC send every call to one URL, and answer a failure with 200.
import { is, mediaType, parseJson } from '@koa-lantern/shared';
import type { Context } from 'koa';
import { parseStart } from '../mask/parse-json.js';
import { peekBody } from '../mask/read-body.js';
import { requestObject } from './objects.js';
import type { SeenBody } from './recording.js';

type Message = Partial<Record<string, unknown>>;

export interface Operation {
  /** Of a batch, the first few with commas. */
  name: string;
  /** There if the reply tells of an error. `isOurs` if it blames the server. */
  failure: { code: string; isOurs: boolean } | undefined;
}

/** The types in which operations and their replies travel. */
export const OPERATION_TYPES = /json|graphql|^text\/event-stream/i;

const MOST_NAMES = 5;
const MOST_MESSAGES = 100;
const LONGEST_DOCUMENT = 16_384;
const NAME = /^[\w$][\w$./:-]{0,99}$/;
const CODE = /^[\w.:-]{1,64}$/;
const SERVER_FAULTS = ['INTERNAL_SERVER_ERROR', '-32603'];
/** A comment, a string, a name or a bracket. */
const TOKEN = /#.*|"""[^]*?(?:"""|$)|"(?:[^"\\\n]|\\.)*"?|[A-Za-z_]\w*|\.{3}|[^\s,]/g;

/** Gives `undefined` for a request that is no operation. `reply` is the app's object, if it has one. */
export function operationOf(
  ctx: Context,
  sent: SeenBody,
  received: SeenBody,
  reply: object | undefined,
): Operation | undefined {
  // Not `ctx.query`: graphql-yoga, given Koa's context, puts its own `request` on it.
  const given =
    ctx.req.method === 'GET' ? inQuery(ctx.originalUrl) : (requestObject(ctx) ?? parsed(sent));
  const names = [...new Set(messagesOf(given).map(nameOf))].filter((name) => name !== undefined);
  if (names.length === 0) return undefined;
  const codes = messagesOf(reply ?? parsed(received)).flatMap(failuresOf);
  const code = codes.find((each) => SERVER_FAULTS.includes(each)) ?? codes[0];
  return {
    name: names.slice(0, MOST_NAMES).join() + (names.length > MOST_NAMES ? ',…' : ''),
    failure: code === undefined ? undefined : { code, isOurs: SERVER_FAULTS.includes(code) },
  };
}

function inQuery(url: string): Message | undefined {
  const start = url.indexOf('?');
  return start === -1 ? undefined : Object.fromEntries(new URLSearchParams(url.slice(start)));
}

function parsed(seen: SeenBody): unknown {
  const { text, contentType = '', cut } = peekBody(seen) ?? {};
  if (text === undefined) return undefined;
  const type = mediaType(contentType);
  if (type === 'application/graphql') return { query: text };
  if (type !== 'text/event-stream') return cut ? parseStart(text) : parseJson(text);
  return Array.from(
    text.matchAll(/^data:(.*)/gm),
    ([, data]) => parseJson(data!) ?? parseStart(data!),
  ).flat();
}

function messagesOf(value: unknown): Message[] {
  const all: unknown[] = Array.isArray(value) ? value.slice(0, MOST_MESSAGES) : [value];
  return all.filter((each): each is Message => is.object.accepts(each));
}

function nameOf({
  jsonrpc,
  method,
  id,
  params,
  query,
  operationName,
  extensions,
  documentId,
}: Message): string | undefined {
  const valid = (name: unknown): string | undefined =>
    typeof name === 'string' && NAME.test(name) ? name : undefined;
  // Version 1 has no `jsonrpc`.
  if (jsonrpc !== undefined || (id !== undefined && Array.isArray(params))) return valid(method);
  if (typeof query === 'string') return valid(operationName) ?? valid(nameInDocument(query));
  // A persisted query comes without its document.
  return (extensions ?? documentId ?? id) === undefined ? undefined : valid(operationName);
}

/** That of the first operation, or else of its first field. */
function nameInDocument(document: string): string | undefined {
  const tokens = Array.from(
    document.slice(0, LONGEST_DOCUMENT).matchAll(TOKEN),
    ([token]) => token,
  ).filter((token) => !token.startsWith('#'));
  let at = 0;
  /** Moves past the next `{` that is in no brackets, or with `toEnd` past its `}`. */
  function enter(toEnd: boolean): boolean {
    for (let depth = 0; at < tokens.length;) {
      const token = tokens[at++]!;
      if (token === '{' && depth === 0 && !toEnd) return true;
      if (token === '{' || token === '(') depth++;
      else if ((token === '}' || token === ')') && --depth === 0 && token === '}') return true;
    }
    return false;
  }
  while (tokens[at] === 'fragment') if (!enter(true)) return undefined;
  const [keyword = '', name = '', next = ''] = tokens.slice(at, at + 3);
  if (!/^(?:\{|query|mutation|subscription)$/.test(keyword)) return undefined;
  if (keyword !== '{' && /^\w/.test(name)) return /^[{(@]$/.test(next) ? name : undefined;
  if (!enter(false)) return undefined;
  // An alias stands before its field, and a fragment has no field of its own.
  const field = tokens[at] === '...' ? 'anonymous' : tokens[at + (tokens[at + 1] === ':' ? 2 : 0)];
  return /^[A-Za-z_]/.test(field ?? '') ? field : undefined;
}

/** The codes of the reply's errors. A tool of MCP tells of its own inside the result. */
function failuresOf({ errors, error, result }: Message): string[] {
  const all: unknown[] = Array.isArray(errors) ? errors.slice(0, MOST_MESSAGES) : [error];
  if ((result as Message | null | undefined)?.isError === true) all.push({});
  return all.filter(Boolean).map((each) => {
    const { code, extensions } = Object(each) as Message;
    const given = String(code ?? (extensions as Message | null | undefined)?.code ?? '');
    return CODE.test(given) ? given : 'OPERATION_FAILED';
  });
}
