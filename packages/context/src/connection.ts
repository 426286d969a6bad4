import type { EventEmitter } from 'node:events';
import type { ServerResponse } from 'node:http';
import type { Http2ServerResponse } from 'node:http2';
import type { Socket } from 'node:net';
import type { Exchange } from './exchange.js';
import { storage } from './frame.js';
import { bindStream } from './stream-binding.js';

/**
 * Runs all listeners of the request and the response inside the exchange's context, and closes the
 * exchange when the response is over. Their events come from the socket, which outlives a request.
 */
export function watchConnection(exchange: Exchange): void {
  const { frame } = exchange;
  const { req, res } = exchange.ctx;
  const { socket } = req;
  const isHttp2 = req.httpVersionMajor >= 2;
  let delivered = false;

  const emitRequest = req.emit;
  req.emit = function emit(this: EventEmitter, ...args: unknown[]): boolean {
    return storage.run(frame, Reflect.apply, emitRequest, this, args) as boolean;
  };

  const emitResponse = res.emit;
  res.emit = function emit(this: EventEmitter, ...args: unknown[]): boolean {
    const event = args[0];
    // Node also emits `finish` for a last write that the client's leaving cut short.
    if (event === 'finish') delivered = isHttp2 ? deliveredOverHttp2(res) : !socket.destroyed;
    else if (event === 'pipe') bindStream(args[1], frame);
    try {
      return storage.run(frame, Reflect.apply, emitResponse, this, args) as boolean;
    } finally {
      if (event === 'close') exchange.close(!delivered);
    }
  };

  if (isHttp2 ? http2Stream(res).destroyed : socket.destroyed || res.closed) {
    exchange.close(!res.writableEnded);
  } else if (!isHttp2 && res.socket === null) {
    watchQueued(socket, exchange);
  }
}

function http2Stream(res: ServerResponse): Http2ServerResponse['stream'] {
  return (res as unknown as Http2ServerResponse).stream;
}

function deliveredOverHttp2(res: ServerResponse): boolean {
  const stream = http2Stream(res);
  return res.writableEnded && !stream.aborted && !stream.rstCode;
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
