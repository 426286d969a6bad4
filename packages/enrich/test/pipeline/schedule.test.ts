import { currentContext } from '@koa-lantern/context';
import { defaultEnrichers, enrich } from '@koa-lantern/enrich';
import { asFunction, createContainer } from 'awilix';
import { scopePerRequest } from 'awilix-koa';
import { expect } from 'chai';
import { sleep, until } from '../../../../test/support/http.js';
import { fail, never, serve, serveEnrichers } from '../support.js';

function timeline() {
  const events = [];
  const step = (name, more = {}) => ({
    name,
    async enrich() {
      events.push(`+${name}`);
      await sleep(2);
      events.push(`-${name}`);
    },
    ...more,
  });
  return { events, step };
}

const parallel = (enrichers, more = {}) =>
  serve(enrich({ enrichers, pipeline: { mode: 'parallel', ...more } }));

describe('custom enrichers', () => {
  it("resolve a tenant through the request's awilix scope", async () => {
    const container = createContainer().register({
      tenants: asFunction(() => ({
        findByKey: async (key) => (key === 'north' ? { id: 't-1' } : undefined),
      })).scoped(),
    });
    const tenant = {
      name: 'tenant',
      critical: true,
      status: 503,
      when: (ctx) => ctx.get('X-Tenant') !== '',
      async enrich(ctx, { signal }) {
        const tenants = ctx.state.container.resolve('tenants');
        const found = await tenants.findByKey(ctx.get('X-Tenant'), { signal });
        if (found === undefined) ctx.throw(404, 'Unknown tenant');
        return { tenantId: found.id };
      },
    };
    const app = await serve([
      scopePerRequest(container),
      enrich({ enrichers: [...defaultEnrichers(), tenant] }),
    ]);
    expect(await app.context({ 'x-tenant': 'north' })).to.include({ tenantId: 't-1' });
    expect(await app.context()).not.to.have.property('tenantId');
    const refused = await app.get('/', { 'x-tenant': 'south' });
    expect(refused).to.include({ status: 404, text: 'Unknown tenant' });
    expect(refused.headers).to.include.keys('x-request-id', 'x-correlation-id');
  });

  it('run in the ambient context and see earlier fields', async () => {
    const app = await serveEnrichers(
      { name: 'a', enrich: async () => ({ a: 1 }) },
      {
        name: 'b',
        enrich: (_ctx, { context }) => ({ b: context.a + 1, same: context === currentContext() }),
      },
    );
    expect(await app.context()).to.include({ b: 2, same: true });
  });

  it('may be class instances with state', async () => {
    class Region {
      name = 'region';
      region = 'eu';
      enrich() {
        return { region: this.region };
      }
    }
    expect(await (await serveEnrichers(new Region())).context()).to.include({ region: 'eu' });
  });

  it('wait for an asynchronous `when`', async () => {
    const app = await serveEnrichers({
      name: 'a',
      when: async (ctx) => ctx.path === '/yes',
      enrich: () => ({ a: 1 }),
    });
    expect(await app.context({}, '/yes')).to.include({ a: 1 });
    expect(await app.context({}, '/no')).not.to.have.property('a');
  });

  it('cannot erase a field with undefined or replace the prototype', async () => {
    const output = { ...JSON.parse('{"__proto__":{"admin":true}}'), requestId: undefined };
    const app = await serveEnrichers(
      { name: 'a', enrich: () => output },
      { name: 'b', enrich: (_ctx, { context }) => ({ admin: context.admin ?? false }) },
    );
    const context = await app.context({ 'x-request-id': 'r-1' });
    expect(context).to.include({ requestId: 'r-1', admin: false });
  });
});

describe('the sequential pipeline', () => {
  it('runs one at a time, by priority and then as listed', async () => {
    const { events, step } = timeline();
    await (await serveEnrichers(step('b'), step('c'), step('a', { priority: 1 }))).get();
    expect(events.join(' ')).to.equal('+a -a +b -b +c -c');
  });

  it('puts needs before priority', async () => {
    const { events, step } = timeline();
    await (await serveEnrichers(step('a', { priority: 1, needs: ['b'] }), step('b'))).get();
    expect(events.join(' ')).to.equal('+b -b +a -a');
  });
});

describe('the parallel pipeline', () => {
  it('starts all at once by default', async () => {
    const { events, step } = timeline();
    await (await parallel([step('a'), step('b'), step('c')])).get();
    expect(events.slice(0, 3)).to.eql(['+a', '+b', '+c']);
  });

  it('runs no more than maxConcurrency at a time', async () => {
    const { events, step } = timeline();
    const steps = [...'abcde'].map((name) => step(name));
    await (await parallel(steps, { maxConcurrency: 2 })).get();
    let running = 0;
    const levels = events.map((event) => (running += event.startsWith('+') ? 1 : -1));
    expect(levels).to.have.length(10);
    expect(Math.max(...levels)).to.equal(2);
  });

  it('holds back only the enricher that needs another', async () => {
    const { events, step } = timeline();
    await (await parallel([step('a'), step('b', { needs: ['a'] }), step('c')])).get();
    expect(events.slice(0, 3)).to.eql(['+a', '+c', '-a']);
    expect(events.at(-1)).to.equal('-b');
  });

  it('still runs an enricher whose need has failed', async () => {
    const app = await parallel([
      { name: 'a', enrich: async () => fail() },
      { name: 'b', needs: ['a'], enrich: () => ({ b: 1 }) },
    ]);
    expect(await app.context()).to.include({ b: 1 });
  });

  it('gives a contested field to the later in order, whoever ends last', async () => {
    const app = await parallel([
      { name: 'a', enrich: () => sleep(10, { tenantId: 'a', a: 1 }) },
      { name: 'b', enrich: async () => ({ tenantId: 'b' }) },
    ]);
    expect(await app.context()).to.include({ tenantId: 'b', a: 1 });
  });

  for (const [kind, broken] of [
    ['synchronous', () => fail()],
    ['asynchronous', async () => fail()],
  ]) {
    it(`aborts the running and starts no more after a ${kind} critical failure`, async () => {
      const { events, step } = timeline();
      let seen, release;
      const slow = (_ctx, attempt) => ((seen = attempt), new Promise((done) => (release = done)));
      const app = await parallel(
        [
          { name: 'slow', enrich: slow },
          { name: 'stuck', enrich: never },
          { name: 'broken', critical: true, status: 502, enrich: broken },
          step('waiting'),
        ],
        { maxConcurrency: 3 },
      );
      expect((await app.get()).status).to.equal(502);
      await until(() => seen.signal.aborted);
      release({ late: true });
      await sleep(5);
      expect(seen.context).not.to.have.property('late');
      expect(events).to.eql([]);
      expect(app.errors).to.have.length(1);
    });
  }
});
