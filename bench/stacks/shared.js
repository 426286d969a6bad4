import { bodyParser } from '@koa/bodyparser';
import Router from '@koa/router';
import Ajv from 'ajv';
import { asClass, createContainer } from 'awilix';
import Koa from 'koa';

export const ORDER_SCHEMA = {
  type: 'object',
  required: ['email', 'items'],
  properties: {
    email: { type: 'string' },
    password: { type: 'string' },
    items: {
      type: 'array',
      items: {
        type: 'object',
        required: ['sku', 'quantity'],
        properties: { sku: { type: 'string' }, quantity: { type: 'integer', minimum: 1 } },
      },
    },
  },
};

export class Catalogue {
  constructor({ requestContext }) {
    this.requestContext = requestContext;
  }

  find(id) {
    return { id, name: 'Lantern', price: 19.99, inStock: true };
  }
}

export const createServices = () =>
  createContainer().register({ catalogue: asClass(Catalogue).scoped() });

/** The app of all three Koa stacks. `begin` writes the app's line and gives the service. */
export function koaApp(middlewares, begin) {
  const isOrder = new Ajv().compile(ORDER_SCHEMA);
  const router = new Router();
  router.get('/items/:id', (ctx) => {
    ctx.body = begin(ctx).find(ctx.params.id);
  });
  router.post('/echo', (ctx) => {
    if (!isOrder(ctx.request.body)) ctx.throw(400);
    begin(ctx);
    ctx.body = ctx.request.body;
  });
  const app = new Koa();
  for (const each of [...middlewares, bodyParser(), router.routes()]) app.use(each);
  return app;
}

const SECRET_KEY = /password|secret|token|authorization/i;
const replacer = (key, value) => (SECRET_KEY.test(key) ? '[REDACTED]' : value);

/** How bodies are usually masked by hand. */
export const maskedJson = (body) => JSON.stringify(body, replacer)?.slice(0, 16_384);
