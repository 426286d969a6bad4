import http2 from 'node:http2';
import { currentContext, onRequestEnd, requestContext } from '@koa-lantern/context';
import Koa from 'koa';
import { listen } from '../../../test/support/http.js';

export const currentId = () => currentContext()?.requestId;
export const withId = (id, headers = {}) => ({ headers: { 'x-request-id': id, ...headers } });

/** The text of a GET request. */
export const get = (path, id, more = '') =>
  `GET ${path} HTTP/1.1\r\nHost: localhost\r\nX-Request-Id: ${id}\r\n${more}\r\n`;

/** An app of these middlewares. `errors` collects what it emits, with the ambient request id. */
export function appOf(...middlewares) {
  const app = new Koa();
  const errors = [];
  app.on('error', (error) => errors.push({ error, id: currentId() }));
  middlewares.forEach((middleware) => app.use(middleware));
  return { app, errors };
}

export async function serve(...middlewares) {
  const { app, errors } = appOf(...middlewares);
  return { app, errors, ...(await listen(app)) };
}

/** The context's middleware, and one that collects how each request ended. */
export function observed() {
  const outcomes = [];
  function observe(_ctx, next) {
    onRequestEnd((outcome) => outcomes.push({ ...outcome, id: currentId() }));
    return next();
  }
  return { outcomes, middlewares: [requestContext(), observe] };
}

/** Serves the middlewares over HTTP/2 and connects a client, until the test ends. */
export async function serveHttp2(...middlewares) {
  const { app, errors } = appOf(...middlewares);
  const { url } = await listen(http2.createServer(app.callback()));
  const session = http2.connect(url).on('error', () => {});
  const request = (headers = {}) => session.request(headers).on('error', () => {});
  return { session, request, errors };
}
