// Watches undici, and so the global fetch, through its diagnostics channels.
import { AsyncResource } from 'node:async_hooks';
import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { runInFrame } from '@koa-lantern/context/internal';
import { attempt, headersOf, tap, urlOf, type Begin, type WatchedCall } from './watched-call.js';

interface Request {
  origin: string | URL;
  path: string;
  method: string;
  /** One text in undici 5. */
  headers: string | unknown[];
  addHeader(name: string, value: string): void;
}

interface Message {
  request: Request;
  response: { statusCode: number; headers: unknown[] | object };
  chunk: Uint8Array;
  error: unknown;
}

/** The parts of undici that start a call on someone's behalf, later and in another's context. */
const DEPUTY = /\bonDrain\b|RedirectHandler|RetryHandler/;
const MOST_FRAMES = 20;

const CALL = Symbol('call');
const callOf = (request: Request): WatchedCall | undefined =>
  Reflect.get(request, CALL) as WatchedCall | undefined;
/** Before 7.11, undici publishes no chunks, but these methods of a request get them. */
const isTapped = (request: Request): boolean => 'onData' in request;

export function watchUndici(begin: Begin): () => void {
  const nowhere = runInFrame(undefined, () => new AsyncResource('koa-lantern:outbound'));

  function create(request: Request): void {
    const { origin, path, method, headers } = request;
    const flat =
      typeof headers === 'string'
        ? headers.split('\r\n').flatMap((line) => line.split(/: (.*)/, 2))
        : headers;
    const { ids = [], call } =
      begin({ method, url: urlOf(String(origin), path), headers: headersOf(flat) }) ?? {};
    for (const [name, value] of ids) request.addHeader(name, value);
    if (call === undefined) return;
    Reflect.set(request, CALL, call);
    if (!isTapped(request)) return;
    tap(request, 'onBodySent', (chunk: Uint8Array) => call.sent(chunk));
    tap(request, 'onData', (chunk: Uint8Array) => call.received(chunk));
    tap(request, 'onUpgrade', (status: number, head: unknown[]) => answered(request, status, head));
  }

  const listeners = Object.entries<(message: Message) => unknown>({
    create({ request }) {
      const scope = callersScope(request) ?? (isByDeputy() ? nowhere : undefined);
      if (scope === undefined) create(request);
      else scope.runInAsyncScope(create, undefined, request);
    },
    bodyChunkSent: ({ request, chunk }) => isTapped(request) || callOf(request)?.sent(chunk),
    bodySent: ({ request }) => callOf(request)?.sentAll(),
    headers: ({ request, response }) => answered(request, response.statusCode, response.headers),
    bodyChunkReceived: ({ request, chunk }) =>
      isTapped(request) || callOf(request)?.received(chunk),
    trailers: ({ request }) => callOf(request)?.receivedAll(),
    error: ({ request, error }) => callOf(request)?.failed(error),
  }).map(
    ([name, listen]) =>
      [
        `undici:request:${name}`,
        (message: unknown) => void attempt(() => listen(message as Message)),
      ] as const,
  );

  for (const [name, listener] of listeners) subscribe(name, listener);
  return () => listeners.forEach(([name, listener]) => unsubscribe(name, listener));
}

function answered(request: Request, status: number, headers: unknown[] | object): void {
  if (status < 200 && status !== 101) return;
  const call = callOf(request);
  call?.answered(
    status,
    headersOf(Array.isArray(headers) ? headers : Object.entries(headers).flat()),
  );
  if (status === 101) call?.receivedAll();
}

/** The handlers of `undici.request` and its like remember where they were made. That of fetch does not. */
function callersScope(request: Request): AsyncResource | undefined {
  const key = Object.getOwnPropertySymbols(request).find(
    ({ description }) => description === 'handler',
  );
  let handler: unknown = key && Reflect.get(request, key);
  for (let depth = 0; depth < 5 && !(handler instanceof AsyncResource); depth++)
    handler = (handler as { handler?: unknown } | undefined)?.handler;
  return handler instanceof AsyncResource ? handler : undefined;
}

/** Only the stack tells this. No id is better than that of whoever used the connection before. */
function isByDeputy(): boolean {
  const { prepareStackTrace, stackTraceLimit } = Error;
  const holder: { stack?: unknown } = {};
  try {
    Error.stackTraceLimit = MOST_FRAMES;
    Error.prepareStackTrace = (_error, frames) =>
      frames.some((frame) => DEPUTY.test(`${frame.getTypeName()}.${frame.getFunctionName()}`));
    Error.captureStackTrace(holder);
    return holder.stack !== false;
  } finally {
    Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  }
}
