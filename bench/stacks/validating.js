import http from 'node:http';
import { bodyParser } from '@koa/bodyparser';
import { Ajv2020 } from 'ajv/dist/2020.js';
import addFormats from 'ajv-formats';
import Koa from 'koa';
import { validate } from 'koa-lantern/validate';
import { SCHEMAS } from '../schemas.js';

function byHand(schema) {
  const isValid = addFormats(new Ajv2020()).compile(schema);
  return (ctx, next) => (isValid(ctx.request.body) ? next() : ctx.throw(400));
}

export function createServer(_destination, variant) {
  const [who, name] = variant.split(' ');
  const check = who === 'ours' ? validate({ body: SCHEMAS[name] }) : byHand(SCHEMAS[name]);
  const app = new Koa().use(bodyParser()).use(check);
  return http.createServer(app.use((ctx) => void (ctx.status = 204)).callback());
}
