import { Buffer } from 'node:buffer';
import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from 'node:http';
import { isUint8Array } from 'node:util/types';
import type { BodyPolicy } from '../decide/body-policy.js';
import { Recording } from './recording.js';

type Method = (this: ServerResponse, ...args: unknown[]) => unknown;
type Methods = Record<'writeHead' | 'write' | 'end', Method>;

/**
 * Watches what is written to a response. That is the one place where every kind of body has become
 * bytes, and where `ctx.body` can stay as it is.
 */
export class ResponseTap {
  #recording: Recording | undefined;
  readonly #req: IncomingMessage;
  readonly #res: ServerResponse;
  /** Headers given to `writeHead`, which Node does not keep unless `setHeader` was used too. */
  #direct: unknown;
  #tooLate = false;
  /** Node's HTTP/2 `end` calls `write`. */
  #ending = false;
  /** Records what `end` was given. Under a serverless adapter, `finish` comes inside that call. */
  #recordLast: (() => void) | undefined;

  constructor(req: IncomingMessage, res: ServerResponse, policy: BodyPolicy | undefined) {
    this.#req = req;
    this.#res = res;
    this.#watchHead();
    if (policy !== undefined && req.method !== 'HEAD') this.#watchBody(policy);
  }

  /** Absent if no body was written, or none is recorded. */
  get recording(): Recording | undefined {
    this.#recordLast?.();
    return this.#recording;
  }

  /** Whether the status went out. Koa also ends a response whose client has gone. */
  get headSent(): boolean {
    return this.#res.headersSent && !this.#tooLate;
  }

  headers(): OutgoingHttpHeaders {
    const set = this.#res.getHeaders();
    return this.#direct === undefined ? set : { ...normalise(this.#direct), ...set };
  }

  #watchHead(): void {
    const res = this.#res as unknown as Methods;
    const { writeHead } = res;
    const watched = (...args: unknown[]): unknown => {
      const isFirst = !this.#res.headersSent;
      const result = writeHead.apply(this.#res, args);
      if (isFirst) {
        this.#tooLate = this.#req.socket?.writable === false;
        const last = args[args.length - 1];
        if (typeof last === 'object' && last !== null) this.#direct = last;
      }
      return result;
    };
    res.writeHead = watched;
  }

  #watchBody(policy: BodyPolicy): void {
    const res = this.#res;
    const methods = res as unknown as Methods;
    const { write, end } = methods;
    // Node is called first: what it refuses is not sent, and only then are the headers final.
    const writeAndRecord = (...args: unknown[]): unknown => {
      const isOpen = !res.writableEnded && !this.#ending;
      const result = write.apply(res, args);
      if (isOpen) this.#record(policy, args[0], args[1], false);
      return result;
    };
    const endAndRecord = (...args: unknown[]): unknown => {
      const isOpen = !res.writableEnded && !this.#ending;
      if (!isOpen) return end.apply(res, args);
      this.#ending = true;
      const recordLast = (): void => {
        this.#recordLast = undefined;
        this.#record(policy, args[0], args[1], true);
      };
      this.#recordLast = recordLast;
      try {
        const result = end.apply(res, args);
        this.#recordLast?.();
        return result;
      } finally {
        this.#ending = false;
        this.#recordLast = undefined;
      }
    };
    methods.write = writeAndRecord;
    methods.end = endAndRecord;
  }

  #record(policy: BodyPolicy, chunk: unknown, encoding: unknown, isLast: boolean): void {
    const { statusCode } = this.#res;
    if (statusCode === 204 || statusCode === 304 || this.#tooLate) return;
    const isFirst = this.#recording === undefined;
    if ((typeof chunk === 'string' || isUint8Array(chunk)) && chunk.length > 0) {
      const recording = (this.#recording ??= new Recording(
        policy,
        this.#header('content-type'),
        this.#header('content-encoding'),
      ));
      const named = typeof encoding === 'string' && Buffer.isEncoding(encoding);
      if (isFirst && isLast && typeof chunk === 'string' && !named && !recording.coding) {
        recording.setText(chunk, this.#sizeOf(chunk, policy));
      } else {
        recording.add(chunk, named ? encoding : undefined);
      }
    }
    if (isLast && this.#recording) this.#recording.complete = true;
  }

  /** Koa has measured a text already, and to do so again takes time in step with its size. */
  #sizeOf(text: string, policy: BodyPolicy): number {
    const declared = text.length > policy.maxBodyBytes && Number(this.#header('content-length'));
    return declared && declared >= text.length ? declared : Buffer.byteLength(text);
  }

  #header(name: string): string {
    return String((this.#direct ? this.headers()[name] : this.#res.getHeader(name)) ?? '');
  }
}

/** `writeHead` takes an object, a list of pairs, or names and values in one flat list. */
function normalise(given: unknown): OutgoingHttpHeaders {
  const flat: unknown[] =
    Array.isArray(given) && !Array.isArray(given[0])
      ? given
      : (Array.isArray(given) ? given : Object.entries(given as object)).flat();
  const headers: Record<string, unknown> = Object.create(null) as OutgoingHttpHeaders;
  for (let index = 0; index < flat.length; index += 2) {
    const name = String(flat[index]).toLowerCase();
    headers[name] = name in headers ? [headers[name], flat[index + 1]].flat() : flat[index + 1];
  }
  return headers as OutgoingHttpHeaders;
}
