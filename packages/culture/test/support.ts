import { currentContext } from '@koa-lantern/context';
import { culture } from '@koa-lantern/culture';
import { send, serve } from '../../../test/support/http.js';

export function showContext(ctx) {
  ctx.body = { ...currentContext() };
}

export { serve };

/** The context that a handler sees behind `culture` and the other middlewares. */
export async function contextOf(options, { path = '/', ...headers } = {}, ...middlewares) {
  const first = culture({ supported: ['en', 'id', 'de', 'fr', 'ja'], ...options });
  const { url } = await serve(first, ...middlewares, showContext);
  return (await send(url + path, { headers })).json();
}

export const logIn = (user) => async (ctx, next) => {
  await new Promise(setImmediate);
  ctx.state.user = user;
  await next();
};
