import type { Context } from 'koa';
import type { SeenBody } from '../body/describe.js';
import { isChosen } from '../body/policy.js';
import { tapRequest, type RequestTap } from './request-tap.js';
import { ResponseTap } from './response-tap.js';
import type { RoutePolicy } from './route-policy.js';

/** Watches both bodies of one request, as far as its policy asks for them. */
export class BodyTaps {
  readonly response: ResponseTap;
  readonly #request: RequestTap | undefined;
  readonly #ctx: Context;
  readonly #policy: RoutePolicy;

  constructor(ctx: Context, policy: RoutePolicy) {
    const { requestBody, responseBody, bodies } = policy;
    this.#ctx = ctx;
    this.#policy = policy;
    this.#request = requestBody ? tapRequest(ctx, bodies) : undefined;
    this.response = new ResponseTap(ctx.req, ctx.res, responseBody ? bodies : undefined);
  }

  /** The bodies for the line, once the response is over. */
  chosen(failed: boolean): [received: SeenBody, sent: SeenBody] {
    const { requestBody, responseBody } = this.#policy;
    const { recording } = this.response;
    return [
      this.#request && isChosen(requestBody, failed, this.#ctx) ? this.#request() : undefined,
      recording && isChosen(responseBody, failed, this.#ctx) ? recording : undefined,
    ];
  }
}
