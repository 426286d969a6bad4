import { currentContext } from '@koa-lantern/context';
import { asFunction, createContainer } from 'awilix';
import Koa from 'koa';
import { listen } from '../../../test/support/http.js';

export const GET = 'GET / HTTP/1.1\r\nHost: localhost\r\n\r\n';
export const withId = (id) => ({ headers: { 'x-request-id': id } });

/** Serves the middlewares. `errors` collects what the app emits, with the ambient request id. */
export async function serve(...middlewares) {
  const app = new Koa();
  const errors = [];
  app.on('error', (error) => errors.push({ error, id: currentContext()?.requestId }));
  middlewares.forEach((middleware) => app.use(middleware));
  return { app, errors, ...(await listen(app)) };
}

/** A container with one scoped service, `db`. `made` lists its instances. */
export function containerWithDb(options) {
  const made = [];
  const container = createContainer(options).register({
    db: asFunction(({ requestContext }) => {
      made.push({ requestId: requestContext.requestId, disposed: 0 });
      return made.at(-1);
    })
      .scoped()
      .disposer((db) => void db.disposed++),
  });
  return { container, made };
}

/** A promise that the test resolves. */
export function latch() {
  let open;
  const opened = new Promise((resolve) => (open = resolve));
  return { open, opened };
}

/** What `work` throws or rejects with. */
export async function failureOf(work) {
  try {
    await work();
  } catch (error) {
    return error;
  }
  throw new Error(`No error from ${work}`);
}
