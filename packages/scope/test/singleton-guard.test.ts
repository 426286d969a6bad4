import { currentContext } from '@koa-lantern/context';
import { requestScope, requireScope, runInScope } from '@koa-lantern/scope';
import { aliasTo, asFunction, asValue, createContainer } from 'awilix';
import { makeInvoker } from 'awilix-koa';
import { expect } from 'chai';
import { send } from '../../../test/support/http.js';
import { containerWithDb, failureOf, serve, withId } from './support.js';

const singleton = (make) => asFunction(make).singleton();

async function expectCaptive(container, work, dependency, holder = 'cache') {
  const error = await failureOf(() => runInScope(container, work));
  expect(error.code).to.equal('LANTERN_CAPTIVE_DEPENDENCY');
  expect(error.message)
    .to.include(`singleton "${holder}" depends on "${dependency}"`)
    .and.include('currentContext()');
}

for (const strict of [false, true]) {
  describe(`a singleton (strict: ${strict})`, () => {
    const CAPTURES = {
      'a scoped service': ['db', singleton(({ db }) => db)],
      'the context': ['requestContext', singleton(({ requestContext }) => requestContext)],
      'a scoped service by an alias': ['db', singleton(({ alias }) => alias)],
      'a scoped service by CLASSIC injection': ['db', singleton((db) => db).classic()],
      'a scoped service by an injector': ['db', singleton(() => 1).inject((c) => c.resolve('db'))],
    };
    for (const [what, [dependency, cache]] of Object.entries(CAPTURES)) {
      it(`cannot capture ${what}`, async () => {
        const { container } = containerWithDb({ strict });
        container.register({ cache, alias: aliasTo('db') });
        await expectCaptive(container, ({ cradle }) => [cradle.db, cradle.cache], dependency);
        expect(container.cache.size).to.equal(0);
      });
    }

    it('cannot reach a scoped service later, through a cradle that it kept', async () => {
      const { container } = containerWithDb({ strict });
      container.register({ cache: singleton((cradle) => () => cradle.db) });
      await expectCaptive(container, ({ cradle }) => cradle.cache(), 'db');
    });

    it('can use a cradle that it kept after the first scope has ended', async () => {
      const container = createContainer({ strict }).register({
        clock: singleton(() => 'tick'),
        lazy: singleton((cradle) => () => cradle.clock),
      });
      const lazy = await runInScope(container, ({ cradle }) => cradle.lazy);
      expect(lazy()).to.equal('tick');
    });

    it('is made once, and reads each request from the ambient context and scope', async () => {
      const { container } = containerWithDb({ strict });
      let made = 0;
      container.register({
        who: singleton(() => {
          made++;
          return () => [currentContext().requestId, requireScope().cradle.db.requestId];
        }),
      });
      const { url } = await serve(requestScope(container), (ctx) => {
        ctx.body = ctx.state.container.cradle.who();
      });
      expect((await send(url, withId('a'))).json()).to.eql(['a', 'a']);
      expect((await send(url, withId('b'))).json()).to.eql(['b', 'b']);
      container.resolve('who');
      expect(made).to.equal(1);
    });

    it('that is an awilix-koa controller cannot capture a scoped service', async () => {
      const { container } = containerWithDb({ strict });
      const api = ({ db }) => ({ get: (ctx) => (ctx.body = db) });
      const handler = makeInvoker(api, { lifetime: 'SINGLETON' })('get');
      const { url, errors } = await serve(requestScope(container), handler);
      expect((await send(url)).status).to.equal(500);
      expect(errors[0].error.code).to.equal('LANTERN_CAPTIVE_DEPENDENCY');
    });
  });
}

describe('a container without strict', () => {
  it('still lets singletons and scoped services depend on transients', async () => {
    const container = createContainer().register({
      config: asValue(1),
      helper: asFunction(({ config }) => config + 1),
      shared: singleton(({ helper }) => helper + 1),
      service: asFunction(({ helper, shared }) => [helper, shared]).scoped(),
    });
    expect(await runInScope(container, ({ cradle }) => cradle.service)).to.eql([2, 3]);
    expect(container.options.strict).to.equal(false);
  });

  it('refuses a capture through a transient, and names the singleton that holds it', async () => {
    const { container } = containerWithDb();
    container.register({
      helper: asFunction(({ db }) => db),
      cache: singleton(({ helper }) => helper),
      outer: singleton(({ cache }) => cache),
    });
    await expectCaptive(container, ({ cradle }) => cradle.outer, 'db');
  });

  it('refuses the capture of a value that was registered on the scope', async () => {
    const container = createContainer().register({ cache: singleton(({ user }) => user) });
    await expectCaptive(
      container,
      (scope) => scope.register({ user: asValue('u') }).cradle.cache,
      'user',
    );
  });

  it('gives a singleton the container’s value, not the one that a scope put over it', async () => {
    const container = createContainer().register({
      user: asValue('nobody'),
      cache: singleton(({ user }) => user),
    });
    const work = (scope) => scope.register('user', asValue('u')).cradle.cache;
    expect(await runInScope(container, work)).to.equal('nobody');
  });

  it('guards a singleton that is registered on the scope, or asked for by a child scope', async () => {
    const { container } = containerWithDb();
    const cache = singleton(({ db }) => db);
    await expectCaptive(container, (scope) => scope.register({ cache }).cradle.cache, 'db');
    await expectCaptive(container, (scope) => scope.register('cache', cache).cradle.cache, 'db');
    container.register({ cache });
    await expectCaptive(container, (scope) => scope.createScope().cradle.cache, 'db');
  });

  it('follows a singleton that is registered anew', async () => {
    const { container } = containerWithDb();
    container.register({ cache: singleton(({ db }) => db) });
    await expectCaptive(container, ({ cradle }) => cradle.cache, 'db');
    container.register({ cache: singleton(() => 'mended') });
    expect(await runInScope(container, ({ cradle }) => cradle.cache)).to.equal('mended');
  });

  it('lets a singleton keep a scoped service marked isLeakSafe, until it is disposed', async () => {
    const safe = asFunction(() => ({ open: true }), { isLeakSafe: true })
      .scoped()
      .disposer((service) => (service.open = false));
    const container = createContainer().register({ safe, cache: singleton((c) => c.safe) });
    const kept = await runInScope(container, ({ cradle }) => cradle.cache);
    expect(kept.open).to.equal(true);
    await container.dispose();
    expect(kept.open).to.equal(false);
  });

  it('keeps awilix’s own errors for cycles and missing names', async () => {
    const container = createContainer().register({
      a: singleton(({ b }) => b),
      b: singleton(({ a }) => a),
      c: singleton(({ missing }) => missing),
    });
    await runInScope(container, ({ resolve }) => {
      expect(() => resolve('a')).to.throw('a -> b -> a');
      expect(() => resolve('c')).to.throw('c -> missing');
    });
  });
});
