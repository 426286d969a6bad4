import { exchangeOf } from '@koa-lantern/context/internal';
import type { Context } from 'koa';
import { isFailure } from './run.js';

const BODY: PropertyDescriptor & ThisType<Context['response']> = {
  configurable: true,
  get(): unknown {
    return Reflect.get(Object.getPrototypeOf(this) as object, 'body', this);
  },
  set(body: unknown) {
    const exchange = exchangeOf(this)!;
    const { failureBody } = exchange;
    if (isFailure(body)) exchange.failureBody = body as object;
    else if (failureBody !== undefined && !this.res.hasHeader('Content-Encoding')) {
      // A compressor first puts the JSON in its place. Anything else is a change of mind.
      if (body !== JSON.stringify(failureBody)) exchange.failureBody = undefined;
    }
    Reflect.set(Object.getPrototypeOf(this) as object, 'body', body, this);
  },
};

/**
 * Notes a failed result as it is assigned to `ctx.body`: a compressor further down would hide it.
 * `errorHandler` does the same and more, and so goes first, wherever it is mounted.
 */
export function noteFailedBody({ response }: Context): void {
  if (!Object.hasOwn(response, 'body')) Object.defineProperty(response, 'body', BODY);
}
