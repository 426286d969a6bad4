import { currentFrame, type Frame } from '@koa-lantern/context/internal';
import { createRedactor, type Redactor } from '@koa-lantern/redact';
import { followerOf, learning } from '@koa-lantern/redact/internal';
import { show, type BodyText } from '@koa-lantern/request';
import type { FetchCall } from './options.js';

let usual: Redactor | undefined;

/** Teaches the context the secrets of one call, whether or not the call is logged. */
export class CallSecrets {
  /** Outside any context, they last for the call's own line. */
  readonly frame = currentFrame() ?? ({ secrets: {} } as Frame);
  readonly #redactor: Redactor;

  constructor(redactor: Redactor | undefined) {
    this.#redactor = redactor ?? (usual ??= createRedactor());
  }

  sending({ url, headers }: FetchCall): void {
    this.#learn((redactor) => {
      redactor.headers(headers);
      redactor.url(url.href);
    });
  }

  sent({ url }: FetchCall, body: BodyText | undefined): void {
    if (body) this.#learn((redactor) => show(redactor, body, url.pathname));
  }

  received(headers: Headers): void {
    this.#learn((redactor) => {
      redactor.headers(headers);
      redactor.headers({ 'set-cookie': headers.getSetCookie() });
    });
  }

  #learn(show: (redactor: Redactor) => void): void {
    if (followerOf(this.#redactor)) learning(this.frame, show, this.#redactor);
  }
}
