import Router from '@koa/router';
import { expect } from 'chai';
import mount from 'koa-mount';
import { send } from '../../../test/support/http.js';
import { reply, SECRET, serve } from './support.js';

const routes = (...paths) =>
  paths.reduce((router, path) => router.get(path, reply('ok')), new Router()).routes();

async function logged(middlewares, ...paths) {
  const { url, log } = await serve({}, ...middlewares);
  for (const path of paths) await send(url + path);
  await log.exchange(paths.length - 1);
  return log.exchanges().map(({ req }) => [req.route, req.url]);
}

describe('a route under koa-mount', () => {
  it('has the prefix', async () => {
    const inner = routes('/', '/orders/:id');
    const mounts = [mount('/v1', inner), mount('/v2', inner)];
    expect(await logged(mounts, '/v1/orders/7?a=1', '/v2/orders/7', '/v2')).to.eql([
      ['/v1/orders/:id', '/v1/orders/7?a=1'],
      ['/v2/orders/:id', '/v2/orders/7'],
      ['/v2', '/v2'],
    ]);
  });

  it('does not lend it to a route outside, which the mount has passed the request on to', async () => {
    const middlewares = [mount('/api', routes('/in')), routes('/*rest')];
    const routed = await logged([middlewares[0], routes('/api/out/:id')], '/api/out/7');
    expect(routed).to.eql([['/api/out/:id', '/api/out/7']]);
    expect(await logged(middlewares, '/api/other')).to.eql([['/*rest', '/api/other']]);
  });

  it('masks its secret parameters, and not what stands at their place in other routes', async () => {
    const api = mount('/api', routes('/reset/:token', '/:token/undo', '/orders/:id'));
    const paths = [`/api/reset/${SECRET}`, `/api/${SECRET}/undo`, '/api/orders/7'];
    expect(await logged([api], ...paths)).to.eql([
      ['/api/reset/:token', '/api/reset/[REDACTED]'],
      ['/api/:token/undo', '/api/[REDACTED]/undo'],
      ['/api/orders/:id', '/api/orders/7'],
    ]);
  });
});
