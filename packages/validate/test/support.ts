import { bodyParser } from '@koa/bodyparser';
import Router from '@koa/router';
import { createValidator } from '@koa-lantern/validate';
import Koa from 'koa';
import { listen, send } from '../../../test/support/http.js';

/** An object schema whose properties are all required, unless `more` says otherwise. */
export const object = (properties, more) => ({
  type: 'object',
  properties,
  required: Object.keys(properties),
  ...more,
});
export const optional = (properties, more) => object(properties, { required: [], ...more });
export const [STRING, INTEGER] = [{ type: 'string' }, { type: 'integer' }];

export async function errorsOf(schema, value, options, circumstances) {
  const result = await createValidator(schema, options).validate(value, circumstances);
  return result.ok ? [] : result.error.errors;
}

/** Each error as `field code`, without the `VAL-`. */
export const brief = (errors) =>
  errors.map(({ field, code }) => `${field} ${code.slice(4)}`.trim());
export const briefOf = async (...args) => brief(await errorsOf(...args));
export const messagesOf = async (...args) => (await errorsOf(...args)).map((each) => each.message);

/** Serves the middlewares on one route, above a handler that answers with `ctx.state.valid`. */
export async function serve(onRoute, above = [bodyParser()]) {
  const app = new Koa();
  const served = { faults: [], handled: 0 };
  app.on('error', (error) => served.faults.push(error));
  const router = new Router().all(['/', '/:id'], ...[onRoute].flat(), (ctx) => {
    served.handled++;
    ctx.body = ctx.state.valid;
  });
  for (const each of [...above, router.routes()]) app.use(each);
  const { url } = await listen(app);
  return Object.assign(served, {
    url,
    get: (path = '/', headers = {}) => send(url + path, { headers }),
    post: (body, headers = {}, path = '/') =>
      send(url + path, {
        body: typeof body === 'string' ? body : JSON.stringify(body),
        headers: { 'content-type': 'application/json', ...headers },
      }),
  });
}
