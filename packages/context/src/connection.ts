import type { EventEmitter } from 'node:events';
import type { ServerResponse } from 'node:http';
import type { Http2ServerResponse, ServerHttp2Stream } from 'node:http2';
import type { Socket } from 'node:net';
import type { Readable } from 'node:stream';
import type { Exchange } from './exchange.js';
import { storage } from './storage.js';
import { bindStream } from './stream-binding.js';

/**
 * Runs all listeners of the request and the response inside the exchange's context, and closes the
 * exchange when the response is over. Their events come from the socket, which outlives a request.
 */
export function watchConnection(exchange: Exchange): void {
  const { frame } = exchange;
  const { req, res } = exchange.ctx;
  const { socket } = req;
  const stream =
    req.httpVersionMajor >= 2 ? (res as unknown as Http2ServerResponse).stream : undefined;
  // A middleware above ours may have replied already.
  let delivered = res.writableFinished;
  let body: Readable | undefined;
  // A serverless adapter makes up a socket for each of the two.
  const isAdapted = stream === undefined && Boolean(res.socket) && res.socket !== socket;

  const emitRequest = req.emit;
  function emitOnRequest(this: EventEmitter, ...args: unknown[]): boolean {
    return storage.run(frame, Reflect.apply, emitRequest, this, args) as boolean;
  }

  const emitResponse = res.emit;
  function emitOnResponse(this: EventEmitter, ...args: unknown[]): boolean {
    const event = args[0];
    if (event === 'pipe') {
      body = args[1] as Readable | undefined;
      bindStream(body, frame);
    } else if (event === 'finish' || event === 'close') {
      // Node also emits `finish` for a last write that the client's leaving cut short.
      if (event === 'finish') delivered = stream ? deliveredOverHttp2(stream) : !socket.destroyed;
      if (isAdapted) delivered = event === 'finish' || res.writableEnded;
      // Read before the listeners run: from then on, a client's leaving also breaks the body.
      if (!delivered && body?.errored) exchange.fault(body.errored);
      body = undefined;
    }
    try {
      return storage.run(frame, Reflect.apply, emitResponse, this, args) as boolean;
    } finally {
      if (event === 'close') exchange.close(!delivered);
    }
  }

  // Declared first and then assigned: V8 puts a function literal that is assigned to a property in
  // the old generation, from where it would keep the whole request alive until a full collection.
  req.emit = emitOnRequest;
  res.emit = emitOnResponse;

  if (isAdapted) return watchAdapted(res, exchange);
  if (stream === undefined) detachIdleTimer(socket);
  if (stream !== undefined) watchHttp2(stream, exchange);
  else if (socket.destroyed || res.closed) exchange.close(!res.writableEnded);
  else if (res.socket === null) watchQueued(socket, exchange);
}

/**
 * An adapter may never emit `close`, and answers the platform a few promises after `end()`, even
 * before `finish`. So the exchange closes in the first microtask after that call.
 */
function watchAdapted(res: ServerResponse, exchange: Exchange): void {
  if (res.writableEnded) return exchange.close(false);
  const { end } = res;
  function endAndClose(...args: unknown[]): ServerResponse {
    void Promise.resolve().then(() => res.writableEnded && exchange.close(false));
    return Reflect.apply(end, res, args) as ServerResponse;
  }
  res.end = endAndClose;
}

const DETACHED = Symbol.for('koa-lantern.detached-timer.v1');

/**
 * Node starts the keep-alive timer as a response finishes. Made inside the context, the timer would
 * keep that request and both its bodies in memory for as long as the connection is idle.
 */
function detachIdleTimer(socket: Socket & { [DETACHED]?: true }): void {
  if (socket[DETACHED] || typeof socket.setTimeout !== 'function') return;
  socket[DETACHED] = true;
  const { setTimeout } = socket;
  socket.setTimeout = (...args) =>
    storage.run(undefined, Reflect.apply, setTimeout, socket, args) as Socket;
}

function deliveredOverHttp2(stream: ServerHttp2Stream): boolean {
  // Node ends every reply that can have a body with trailers, once the last byte is on its way.
  const complete = stream.sentTrailers !== undefined || stream.writableFinished;
  return complete && stream.headersSent && !stream.aborted && !stream.rstCode;
}

/** Covers the ends of an HTTP/2 stream that Node does not pass on to the response. */
function watchHttp2(stream: ServerHttp2Stream, exchange: Exchange): void {
  const close = (): void => exchange.close(!deliveredOverHttp2(stream));
  if (stream.destroyed) return close();
  // The response to HEAD closes only once `end()` is called.
  stream.once('close', close);
  // A reset without an error code leaves a pending write, and so the stream, open for ever.
  stream.once('end', () => {
    if (stream.closed && !stream.destroyed && !deliveredOverHttp2(stream)) close();
  });
}

const queued = new WeakMap<Socket, Set<Exchange>>();

/** A pipelined response that still waits for the socket gets no `close` when the client leaves. */
function watchQueued(socket: Socket, exchange: Exchange): void {
  const waiting = queued.get(socket) ?? new Set();
  if (!queued.has(socket)) {
    queued.set(socket, waiting);
    socket.once('close', () => waiting.forEach((each) => each.close(true)));
  }
  waiting.add(exchange);
  exchange.onResponseEnd(() => waiting.delete(exchange));
}
