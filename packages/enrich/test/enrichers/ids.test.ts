import { currentContext, requestContext } from '@koa-lantern/context';
import { correlationId, enrich, requestId } from '@koa-lantern/enrich';
import { expect } from 'chai';
import { fail, recordingLogger, serve, serveEnrichers, UUID } from '../support.js';

const TRACE_ID = '4bf92f3577b34da6a3ce929d0e0e4736';
const traceparent = `00-${TRACE_ID}-00f067aa0ba902b7-01`;
const inbound = { 'x-request-id': 'r-1', 'x-correlation-id': 'c-1' };

/** The ids of one request, after checking that context and reply agree on them. */
async function idsOf(app, headers = {}, names = ['x-request-id', 'x-correlation-id']) {
  const reply = await app.get('/', headers);
  const ids = [reply.json().requestId, reply.json().correlationId];
  expect(names.map((name) => reply.headers[name])).to.eql(ids);
  return ids;
}

describe('requestId and correlationId', () => {
  it('take well-formed inbound ids', async () => {
    expect(await idsOf(await serve(enrich()), { ...inbound, traceparent })).to.eql(['r-1', 'c-1']);
  });

  it('replace ids that are too long, repeated, or hold quotes and spaces', async () => {
    const app = await serve(enrich());
    for (const bad of ['a'.repeat(8192), 'a'.repeat(129), 'say "hi" there', '', ['a', 'b']]) {
      for (const name of Object.keys(inbound)) {
        const [request, correlation] = await idsOf(app, { [name]: bad });
        expect(request).to.match(UUID).and.equal(correlation);
      }
    }
  });

  it('fall back to the trace id, then to the request id', async () => {
    const app = await serve(enrich());
    expect(await idsOf(app, { 'x-request-id': 'r-1', traceparent })).to.eql(['r-1', TRACE_ID]);
    expect(await idsOf(app, { 'x-request-id': 'r-1', traceparent: '00-x' })).to.eql(['r-1', 'r-1']);
  });

  it('allow a traceparent a fifth field only in versions after 00', async () => {
    for (const first of [enrich(), requestContext()]) {
      const app = await serve(first);
      const idOf = async (value) =>
        (await app.context({ 'x-request-id': 'r-1', traceparent: value })).correlationId;
      expect(await idOf(`${traceparent}-more`)).to.equal('r-1');
      expect(await idOf(`01${traceparent.slice(2)}-more`)).to.equal(TRACE_ID);
    }
  });

  it("stand on the replies of Koa's default error handler", async () => {
    const app = await serve([enrich(), (ctx) => ctx.throw(401)]);
    const reply = await app.get('/', inbound);
    expect(reply.status).to.equal(401);
    expect(reply.headers).to.include(inbound);
  });

  for (const options of [{}, { trust: false }, { header: 'X-Trace' }]) {
    it(`keep an id that was generated earlier, with ${JSON.stringify(options)}`, async () => {
      const app = await serve([
        requestContext(),
        (_ctx, next) => ((currentContext().early = currentContext().requestId), next()),
        enrich({ enrichers: [requestId(options), correlationId()] }),
      ]);
      const context = await app.context();
      expect(context).to.include({ requestId: context.early, correlationId: context.early });
    });
  }

  it('use other header names both ways, and then ignore the usual ones', async () => {
    const app = await serveEnrichers(
      requestId({ header: 'X-R' }),
      correlationId({ header: 'X-C' }),
    );
    const names = ['x-r', 'x-c'];
    expect(await idsOf(app, { ...inbound, 'x-r': 'r-2', 'x-c': 'c-2' }, names)).eql(['r-2', 'c-2']);
    const [request, correlation] = await idsOf(app, inbound, names);
    expect(request).to.match(UUID).and.equal(correlation);
  });

  it('use the generator only when the request brings no id', async () => {
    const app = await serveEnrichers(
      requestId({ generator: (ctx) => `r-${ctx.method}` }),
      correlationId({ generator: () => 'c-made' }),
    );
    expect(await idsOf(app)).to.eql(['r-GET', 'c-made']);
    expect(await idsOf(app, inbound)).to.eql(['r-1', 'c-1']);
  });

  it('take nothing from a caller who is not trusted', async () => {
    const trust = (ctx) => ctx.get('x-internal') === 'yes';
    const app = await serveEnrichers(requestId({ trust }), correlationId({ trust }));
    const [request, correlation] = await idsOf(app, { ...inbound, traceparent });
    expect(request).to.match(UUID).and.equal(correlation);
    expect(await idsOf(app, { ...inbound, 'x-internal': 'yes' })).to.eql(['r-1', 'c-1']);
  });

  it('leave no copy of a refused request id when requestId runs alone', async () => {
    const app = await serveEnrichers(requestId({ trust: false }));
    const context = await app.context({ 'x-request-id': 'r-1' });
    expect(context.correlationId).to.match(UUID).and.equal(context.requestId);
    expect(await app.context(inbound)).to.include({ correlationId: 'c-1' });
  });

  for (const [fault, options] of [
    ['a generator gives a line break', { trust: false, generator: () => 'a\r\nb' }],
    ['a generator throws', { trust: false, generator: () => fail() }],
    ['a generator rejects', { trust: false, generator: async () => fail() }],
    ['trust throws', { trust: () => fail() }],
    ['trust gives a promise', { trust: async () => false }],
  ]) {
    it(`use a fresh id and warn when ${fault}`, async () => {
      const logger = recordingLogger();
      const app = await serve(enrich({ enrichers: [requestId(options), correlationId()], logger }));
      expect((await idsOf(app, inbound))[0]).to.match(UUID);
      expect(logger.lines.map((line) => [line.level, line.enricher])).eql([['warn', 'requestId']]);
    });
  }
});
