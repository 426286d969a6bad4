import { currentFrame, type Frame } from '@koa-lantern/context/internal';
import { createRedactor, type Redactor } from '@koa-lantern/redact';
import { followerOf, learning } from '@koa-lantern/redact/internal';
import type { FetchCall } from './options.js';

const MAX_TEXT = 16_384;

let usual: Redactor | undefined;

/** Teaches the context the secrets of one call, whether or not the call is logged. */
export class CallSecrets {
  /** Outside any context, they last for the call's own line. */
  readonly frame = currentFrame() ?? ({ secrets: {} } as Frame);
  readonly #redactor: Redactor;

  constructor(redactor: Redactor | undefined) {
    this.#redactor = redactor ?? (usual ??= createRedactor());
  }

  sending({ url, headers }: FetchCall, body: RequestInit['body']): void {
    this.#learn((redactor) => {
      redactor.headers(headers);
      redactor.url(url.href);
      if (typeof body !== 'string' && !(body instanceof URLSearchParams)) return;
      const text = String(body);
      const type =
        typeof body === 'string'
          ? headers.get('content-type')
          : 'application/x-www-form-urlencoded';
      const options = { truncated: text.length > MAX_TEXT, path: url.pathname };
      redactor.text(text.slice(0, MAX_TEXT), type ?? undefined, options);
    });
  }

  received({ headers }: Response): void {
    this.#learn((redactor) => {
      redactor.headers(headers);
      redactor.headers({ 'set-cookie': headers.getSetCookie() });
    });
  }

  #learn(show: (redactor: Redactor) => void): void {
    if (followerOf(this.#redactor)) learning(() => show(this.#redactor), this.frame);
  }
}
