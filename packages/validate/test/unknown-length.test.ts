import { once } from 'node:events';
import http2 from 'node:http2';
import { text } from 'node:stream/consumers';
import { bodyParser } from '@koa/bodyparser';
import { validate } from '@koa-lantern/validate';
import { expect } from 'chai';
import Koa from 'koa';
import { koaBody } from 'koa-body';
import { listen, send } from '../../../test/support/http.js';
import { INTEGER, optional } from './support.js';

describe('a request that states no length', () => {
  const app = new Koa()
    .use(bodyParser())
    .use(validate({ body: optional({ page: { ...INTEGER, default: 1 } }) }))
    .use((ctx) => void (ctx.body = ctx.state.valid.body));
  const TYPES = [{}, { 'content-type': 'application/json' }, { 'content-type': 'text/plain' }];

  async function postOverHttp2(headers, body, target = app) {
    const { url } = await listen(http2.createServer(target.callback()));
    const session = http2.connect(url);
    try {
      const stream = session.request({ ':method': 'POST', ...headers }).end(body);
      const [head] = await once(stream, 'response');
      return [head[':status'], await text(stream)];
    } finally {
      session.destroy();
    }
  }

  it('has no body if its HTTP/2 stream ends empty', async () => {
    for (const headers of TYPES) expect(await postOverHttp2(headers)).to.eql([200, '{"page":1}']);
  });

  it('has no body if it has no chunk', async () => {
    const { url } = await listen(app);
    for (const type of TYPES) {
      const headers = { ...type, 'transfer-encoding': 'chunked' };
      expect((await send(url, { method: 'POST', headers })).status).to.equal(200);
    }
  });

  it('is told of the missing length if the parser has passed it over', async () => {
    const strict = new Koa().use(koaBody()).use(validate({ body: {} }));
    const [status, reply] = await postOverHttp2(TYPES[1], '{"page":2}', strict);
    expect([status, JSON.parse(reply).detail]).to.eql([
      411,
      'The body parser did not read this body, because it has no Content-Length.',
    ]);
  });

  it('is still judged by its type once a byte comes', async () => {
    const statuses = [];
    for (const headers of TYPES) statuses.push((await postOverHttp2(headers, '{"page":2}'))[0]);
    expect(statuses).to.eql([415, 200, 415]);
  });
});
