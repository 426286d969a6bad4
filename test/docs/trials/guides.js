// The trials of the blocks in the README and the guides. See index.js.
import { expect } from 'chai';
import { currentContext } from 'koa-lantern/context';
import { calls } from '../dist/services.js';
import { answer, DONE, expectAsShown } from './support.js';

export const GUIDE_TRIALS = {
  'README.md 1': {
    async run({ call, logged, shown }) {
      await call('POST /login', { user: 'ada', password: 'x' });
      const { req, res, requestId, ...line } = await logged(DONE);
      const rest = { ...line, requestId, responseTime: shown.responseTime };
      for (const name of ['time', 'pid', 'hostname']) delete rest[name];
      delete req.headers;
      delete res.headers;
      expectAsShown({ ...rest, req, res }, shown);
      expect(await logged('signing in')).to.include({ requestId });
    },
  },
  'README.md 2': {
    async run({ call }) {
      const reply = await call('POST /signup', {
        email: 'a@example.com',
        password: 'x'.repeat(12),
      });
      expect(reply.body).to.eql({ welcome: 'a@example.com' });
    },
  },
  'README.md 3': {
    run: async ({ call }) => expect((await call('GET /orders?page=2')).body).to.eql({ page: 2 }),
  },
  'docs/enrichers.md 1': {
    async run({ app, call }) {
      answer(app, currentContext);
      const as = (tenant) => call('GET /', undefined, { 'x-tenant': tenant });
      expect((await as('acme')).body).to.include({ tenantId: 't1', plan: 'paid' });
      expect((await as('other')).status).to.equal(404);
    },
  },
  'docs/migration.md 1': {
    async run({ app, call, logged }) {
      answer(app, () => ({ token: 'x' }));
      const { headers } = await call('GET /');
      const { requestId, res } = await logged(DONE);
      expect(requestId).to.equal(headers.get('x-request-id'));
      expect(res.body).to.equal('{"token":"[REDACTED]"}');
    },
  },
  'docs/outbound.md 1': {
    async run({ call, logged, stop }) {
      await call('GET /');
      expect(await logged('request completed')).to.include({ direction: 'outbound' });
      stop();
    },
  },
  'docs/production.md 1': {
    async run({ call, logged }) {
      await call('GET /', undefined, { 'x-forwarded-for': '192.0.2.1, 203.0.113.7, 10.1.2.3' });
      expect((await logged(DONE)).clientIp).to.equal('203.0.113.7');
    },
  },
  'docs/production.md 2': {
    endsItself: true,
    async run({ call, jobs, database, until }) {
      const { router } = await import('../dist/app.js');
      const { runLater } = await import('koa-lantern/scope');
      const { setTimeout: sleep } = await import('node:timers/promises');
      await jobs.enqueue('expire');
      await until(() => calls.length > 0);
      router.get('/slow', async (ctx) => {
        process.kill(process.pid, 'SIGTERM');
        await sleep(200);
        runLater(async () => calls.push((await database.executeSql('select 1 as n')).rows));
        ctx.body = 'done';
      });
      expect((await call('GET /slow')).body).to.equal('done');
      await until(() => calls.length > 1);
      expect(calls).to.eql([['expire'], [{ n: 1 }]]);
    },
  },
  'docs/recipes.md 1': {
    async run({ app, call }) {
      answer(app, (ctx) => {
        const { items } = (ctx.state.container.cradle.getSession().cart ??= { items: [] });
        return items.push({ sku: 'TEA' }) && items;
      });
      const cookies = (await call('GET /')).headers.getSetCookie();
      const cookie = cookies.map((each) => each.split(';')[0]).join('; ');
      expect((await call('GET /', undefined, { cookie })).body).to.have.length(2);
    },
  },
  'docs/recipes.md 2': { run: ({ owner }) => expect(owner).to.equal('t1/u1') },
  'docs/recipes.md 3': {
    async run({ call }) {
      const { body } = await call('POST /orders', { data: { sku: 'TEA' } });
      expect(body).to.deep.include({ code: 'SUC-INS-001', data: { id: '3', open: true } });
      expect(calls).to.eql([['add', { sku: 'TEA' }]]);
    },
  },
};
