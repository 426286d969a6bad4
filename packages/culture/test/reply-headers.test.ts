import { once } from 'node:events';
import http2 from 'node:http2';
import { currentContext } from '@koa-lantern/context';
import { culture, fromAcceptLanguage, fromQuery } from '@koa-lantern/culture';
import { errorHandler } from '@koa-lantern/errors';
import { expect } from 'chai';
import { listen, send } from '../../../test/support/http.js';
import { logIn, serve, showContext } from './support.js';

const supported = ['en', 'id'];
const VARY = 'Cookie, Accept-Language, Authorization, X-Timezone';
const headersOf = async (...middlewares) => (await send((await serve(...middlewares)).url)).headers;

describe('Content-Language and Vary', () => {
  const late = [culture({ supported }), logIn({ language: 'id' })];
  const refuse = (ctx) => ctx.throw(403);
  const STACKS = {
    'a plain reply': [...late, showContext],
    'a reply that is flushed early': [...late, (ctx) => ctx.flushHeaders()],
    "Koa's default error reply": [...late, refuse],
    'an errorHandler above': [errorHandler(), ...late, refuse],
    'an errorHandler below': [...late, errorHandler(), refuse],
  };
  for (const [name, stack] of Object.entries(STACKS)) {
    it(`stand on ${name}`, async () => {
      expect(await headersOf(...stack)).to.include({ 'content-language': 'id', vary: VARY });
    });
  }

  it('stand over HTTP/2', async () => {
    const { app } = await serve(...late, refuse);
    const session = http2.connect((await listen(http2.createServer(app.callback()))).url);
    const [headers] = await once(session.request(), 'response');
    session.destroy();
    expect(headers).to.include({ 'content-language': 'id', vary: VARY });
  });

  const byHeader = culture({ supported, providers: [fromAcceptLanguage()], timeZoneHeader: false });
  const raw = (headers) => (ctx) => void ctx.res.writeHead(200, headers).end();
  const OTHERS = {
    'set before': [(ctx, next) => (ctx.vary('Origin'), next()), byHeader, refuse],
    'set after': [byHeader, (ctx) => ctx.set('Vary', 'Origin')],
    "in an error's headers": [byHeader, (ctx) => ctx.throw(403, { headers: { vary: 'Origin' } })],
    'given to writeHead': [byHeader, raw({ vary: 'Origin' })],
    'given to writeHead as a list': [byHeader, raw(['Vary', 'Origin'])],
  };
  for (const [name, stack] of Object.entries(OTHERS)) {
    it(`add to a Vary that is ${name}`, async () => {
      expect((await headersOf(...stack)).vary).to.equal('Origin, Accept-Language');
    });
  }

  it('leave Vary: * alone, and name no header that is not read', async () => {
    expect((await headersOf(byHeader, (ctx) => ctx.set('Vary', '*'))).vary).to.equal('*');
    const byQuery = culture({ supported, providers: [fromQuery()], timeZoneHeader: false });
    expect(await headersOf(byQuery)).not.to.have.property('vary');
  });

  it("keep the handler's own language, and ignore a culture that no header can hold", async () => {
    const own = await headersOf(...late, (ctx) => ctx.set('Content-Language', 'la'));
    expect(own['content-language']).to.equal('la');
    const odd = await headersOf(byHeader, () => (currentContext().culture = 'a\nb'));
    expect(odd['content-language']).to.equal('en');
  });
});
