import { AsyncResource } from 'node:async_hooks';
import { BODY_WAIT_MS } from '../capture/fetch-bodies.js';
import { Recording, UNREAD, type SeenBody } from '../capture/recording.js';
import { readBody, textOf } from '../mask/read-body.js';
import { logCall, type CallLog, type Outlet } from './call-log.js';
import { CallSecrets } from './call-secrets.js';
import type { FetchCall } from './options.js';

/** What a client's watcher is to do for one call. */
export interface Watching {
  /** To be added to the request. */
  ids: [name: string, value: string][];
  /** Absent if the call gets no line. */
  call: WatchedCall | undefined;
}

/** To be called in the context of the code that makes the call. */
export type Begin = (call: FetchCall) => Watching | undefined;

/** One call of any client, told by its watcher step by step. Steps may come in any context. */
export class WatchedCall {
  readonly #scope = new AsyncResource('koa-lantern:outbound');
  readonly #secrets: CallSecrets;
  readonly #log: CallLog;
  readonly #sent: Recording;
  #isAnswered = false;
  /** There while the line waits for the response's body. */
  #waiting: { recording: Recording; stop(): void } | undefined;

  constructor(
    private readonly outlet: Outlet,
    private readonly call: FetchCall,
  ) {
    const sent = (this.#sent = this.#recordingFor(call.headers));
    this.#secrets = new CallSecrets(outlet.writer.redactor);
    this.#secrets.sending(call);
    this.#log = logCall(outlet, this.#secrets.frame, call, () =>
      sent.size === 0 ? undefined : sent,
    );
  }

  sent(chunk: string | Uint8Array, encoding?: BufferEncoding): void {
    this.#sent.add(chunk, encoding);
  }

  sentAll(): void {
    this.#sent.complete = true;
    this.#learnBody();
  }

  answered(status: number, headers: Headers): void {
    this.#end(() => {
      this.call.status = status;
      this.#secrets.received(headers);
      return this.#log.succeeded({ status, headers, record: () => this.#record(headers) });
    });
  }

  received(chunk: Uint8Array): void {
    this.#waiting?.recording.add(chunk);
    if (this.#waiting?.recording.full) this.#waiting.stop();
  }

  receivedAll(): void {
    if (this.#waiting) this.#waiting.recording.complete = true;
    this.#waiting?.stop();
  }

  /** After the response's head, it only cuts the body short. */
  failed(error: unknown): void {
    this.#end(() => this.#log.failed(error));
    this.#waiting?.stop();
  }

  #end(write: () => Promise<void>): void {
    if (this.#isAnswered) return;
    this.#isAnswered = true;
    if (!this.#sent.complete) this.#learnBody();
    void this.#scope.runInAsyncScope(write);
  }

  #learnBody(): void {
    if (this.#sent.size !== 0) this.#secrets.sent(this.call, textOf(readBody(this.#sent, true)));
  }

  #record(headers: Headers): Promise<SeenBody> {
    const recording = this.#recordingFor(headers);
    const declared = headers.has('content-length')
      ? Number(headers.get('content-length'))
      : undefined;
    return new Promise((resolve) => {
      const stop = (): void => {
        clearTimeout(timer);
        this.#waiting = undefined;
        const isUnread = !recording.complete && recording.size === 0;
        if (!recording.complete) recording.size = declared;
        resolve(isUnread ? UNREAD : recording);
      };
      const timer = setTimeout(stop, BODY_WAIT_MS).unref();
      this.#waiting = { recording, stop };
    });
  }

  #recordingFor(headers: Headers): Recording {
    const [type, coding] = [headers.get('content-type'), headers.get('content-encoding')];
    return new Recording(this.outlet.policy, type ?? '', coding ?? '');
  }
}

/** From names and values in one flat list. A value may be a list. */
export function headersOf(flat: readonly unknown[]): Headers {
  const headers = new Headers();
  const text = (given: unknown): string =>
    Buffer.isBuffer(given) ? given.toString('latin1') : String(given);
  for (let at = 0; at < flat.length; at += 2) {
    try {
      for (const value of [flat[at + 1]].flat()) headers.append(text(flat[at]), text(value));
    } catch {
      // Such as `:authority`, which `Headers` cannot hold.
    }
  }
  return headers;
}

/** The URL of a request's target, which is absolute if it goes to a proxy. */
export function urlOf(origin: string, target: string): URL {
  if (/^https?:\/\//i.test(target)) return new URL(target);
  return new URL(target.startsWith('/') ? new URL(origin).origin + target : origin);
}

/** A fault in logging never fails a call. */
export function attempt<T>(watch: () => T): T | undefined {
  try {
    return watch();
  } catch {
    return undefined;
  }
}

/** Has `watch` see the arguments of each call of one object's method, before the method does. */
export function tap(target: object, name: string, watch: (...args: never[]) => void): void {
  const method: unknown = Reflect.get(target, name);
  if (typeof method !== 'function') return;
  function tapped(this: unknown, ...args: never[]): unknown {
    attempt(() => watch(...args));
    return (method as (...args: never[]) => unknown).apply(this, args);
  }
  Object.defineProperty(target, name, { value: tapped, writable: true, configurable: true });
}
