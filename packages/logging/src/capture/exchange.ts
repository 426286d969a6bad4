import type { OutgoingHttpHeaders } from 'node:http';
import { performance } from 'node:perf_hooks';
import type { Exchange } from '@koa-lantern/context/internal';
import { followerOf } from '@koa-lantern/redact/internal';
import { offerBody, tapUpgrade, type BodyText, type UpgradeTap } from '@koa-lantern/request';
import type { Context } from 'koa';
import type { RoutePolicy } from '../decide/route-policy.js';
import { readBody, textOf } from '../mask/read-body.js';
import { requestObject, watchResponseObject } from './objects.js';
import { operationOf, type Operation } from './operation.js';
import type { SeenBody } from './recording.js';
import { tapRequest, type RequestTap } from './request-tap.js';
import { ResponseTap } from './response-tap.js';

/** Watches one request, and keeps what can no longer be read when its line is made. */
export class Capture {
  readonly ctx: Context;
  readonly method: string;
  /** The socket's peer, if the context has no `clientIp`. */
  readonly remoteAddress: string | undefined;

  // `end` sets these five.
  elapsedMs = 0;
  /** Absent if nothing was sent. */
  status: number | undefined;
  aborted = false;
  error: Error | undefined;
  operation: Operation | undefined;

  readonly #request: RequestTap | undefined;
  readonly #response: ResponseTap;
  readonly #upgrade: UpgradeTap | undefined;
  readonly #replyObject: (() => object | undefined) | undefined;
  #headSent = false;

  constructor(
    readonly exchange: Exchange,
    private readonly policy: RoutePolicy,
  ) {
    const { requestBody, responseBody, bodies, outlines, operations } = policy;
    const { req, res } = (this.ctx = exchange.ctx);
    this.method = req.method ?? '';
    this.remoteAddress = exchange.context.clientIp ? undefined : req.socket?.remoteAddress;
    // A body that is not logged still has secrets that other text may repeat.
    const isWatched = requestBody || operations || followerOf(bodies.redactor);
    this.#request = isWatched ? tapRequest(this.ctx, bodies) : undefined;
    if (this.#request) offerBody(exchange.frame, () => this.#requestText());
    this.#response = new ResponseTap(req, res, responseBody || operations ? bodies : undefined);
    this.#replyObject = outlines || operations ? watchResponseObject(this.ctx) : undefined;
    this.#upgrade = tapUpgrade(req, res);
  }

  /** Called when the response is over. */
  end(): void {
    const { startedAt, aborted, faulted, error } = this.exchange;
    const upgradeStatus = this.#upgrade?.();
    this.#headSent = this.#response.headSent;
    this.elapsedMs = performance.now() - startedAt;
    this.status = upgradeStatus ?? (this.#headSent ? this.ctx.res.statusCode : undefined);
    this.aborted = aborted && upgradeStatus === undefined;
    const saysNoMore = this.aborted && !faulted && error && isConnectionError(error);
    this.error = saysNoMore ? undefined : error;
    if (this.#replyObject) this.#readObjects(this.#replyObject());
  }

  #readObjects(reply: object | undefined): void {
    const { ctx, requestBody, responseBody, policy } = this;
    if (policy.outlines) {
      attachObject(requestBody, requestObject(ctx));
      attachObject(responseBody, reply);
    }
    try {
      if (policy.operations) this.operation = operationOf(ctx, requestBody, responseBody, reply);
    } catch {
      // A member of the app's object threw. The line is written without the operation.
    }
  }

  get requestBody(): SeenBody {
    return this.#request?.();
  }

  get responseBody(): SeenBody {
    return this.#response.recording;
  }

  get responseHeaders(): OutgoingHttpHeaders | undefined {
    return this.#headSent ? this.#response.headers() : undefined;
  }

  #requestText(): BodyText | undefined {
    const seen = this.requestBody;
    const isOver = typeof seen === 'object' && (seen.complete || seen.full || this.exchange.closed);
    return isOver ? textOf(readBody(seen, true)) : undefined;
  }
}

/** Not to a body that broke off, which the object would show whole, nor to one whose files it lacks. */
function attachObject(seen: SeenBody, object: object | undefined): void {
  if (typeof seen === 'object' && seen.complete && !/^multipart\//i.test(seen.contentType))
    seen.object = object;
}

/** What Node reports when a client leaves. `aborted` on the line says all that these do. */
export function isConnectionError({ code }: NodeJS.ErrnoException): boolean {
  return /^(?:ECONN(?:RESET|ABORTED)|EPIPE|HPE_|ERR_STREAM_(?:PREMATURE|UNABLE)|ERR_HTTP2_)/.test(
    String(code),
  );
}
