import { once } from 'node:events';
import { inspect } from 'node:util';
import { configureScopes, requestScope, requireScope, runInScope } from '@koa-lantern/scope';
import { asFunction, createContainer } from 'awilix';
import { expect } from 'chai';
import { send, sleep, until } from '../../../test/support/http.js';
import { containerWithDb, failureOf, serve, withId } from './support.js';

const scoped = (make, dispose) => asFunction(make).scoped().disposer(dispose);

describe('disposers', () => {
  it('all run when some throw, and each error reaches the app in the request’s context', async () => {
    const { container, made } = containerWithDb();
    container.register({
      thrower: scoped(
        ({ db }) => db,
        () => expect.fail('thrown'),
      ),
      rejecter: scoped(
        ({ thrower }) => thrower,
        () => Promise.reject(new Error('rejected')),
      ),
    });
    const { url, errors } = await serve(requestScope(container), (ctx) => {
      ctx.body = ctx.state.container.cradle.rejecter;
    });
    expect((await send(url, withId('r'))).status).to.equal(200);
    await until(() => made[0].disposed);
    expect(errors.map(({ error, id }) => `${id} ${error.message}`)).to.eql([
      'r rejected',
      'r thrown',
    ]);
  });

  it('run one at a time, a service before its dependencies', async () => {
    const order = [];
    const container = createContainer().register({
      connection: scoped(
        () => 1,
        () => order.push('connection'),
      ),
      writer: scoped(
        ({ connection }) => connection,
        () => sleep(10).then(() => order.push('writer')),
      ),
    });
    await runInScope(container, (scope) => scope.cradle.writer);
    expect(order).to.eql(['writer', 'connection']);
  });

  it('also run for a service that another disposer resolves', async () => {
    const { container, made } = containerWithDb();
    container.register({
      audit: scoped(
        () => 1,
        () => requireScope().resolve('db'),
      ),
    });
    await runInScope(container, (scope) => scope.cradle.audit);
    expect(made.map((db) => db.disposed)).to.eql([1]);
  });

  it('of singletons are left to the container', async () => {
    let disposed = 0;
    const pool = asFunction(() => 1)
      .singleton()
      .disposer(() => disposed++);
    const container = createContainer().register({ pool });
    await runInScope(container, (scope) => scope.cradle.pool);
    expect(disposed).to.equal(0);
    await container.dispose();
    expect(disposed).to.equal(1);
  });

  const broken = () =>
    createContainer().register({
      file: scoped(
        () => 1,
        () => expect.fail('s3cret'),
      ),
    });

  it('report to onError with the service’s name, and do not cost the work its result', async () => {
    const container = broken();
    const faults = [];
    configureScopes(container, { onError: (error, fault) => faults.push([error.message, fault]) });
    expect(await runInScope(container, (scope) => scope.cradle.file)).to.equal(1);
    expect(faults).to.eql([['s3cret', { source: 'disposer', name: 'file' }]]);
  });

  it('warn, without the error’s text, where nobody listens', async () => {
    const warned = once(process, 'warning');
    await runInScope(broken(), (scope) => scope.cradle.file);
    const [warning] = await warned;
    expect(warning.code).to.equal('LANTERN_UNREPORTED_ERROR');
    expect(warning.stack)
      .to.include('disposer "file"')
      .and.include('onError')
      .and.not.include('s3cret');
    expect(warning.cause.message).to.equal('s3cret');
  });
});

describe('an ended scope', () => {
  async function endedRequest(use) {
    const { container, made } = containerWithDb();
    container.register({ plain: asFunction(() => ({})).scoped() });
    let state, kept;
    const { url } = await serve(requestScope(container), (ctx) => {
      ({ state } = ctx);
      kept = use(ctx.state);
    });
    await send(url);
    await sleep(20);
    return { scope: state.container, kept, made };
  }

  async function expectEnded(work) {
    const error = await failureOf(work);
    expect(error.code).to.equal('LANTERN_SCOPE_ENDED');
    expect(error.message).to.include('runInScope').and.include('runLater');
  }

  const USES = {
    'had a disposer': (state) => state.container.resolve('db'),
    'had no disposer': (state) => state.container.resolve('plain'),
    'was never used': () => {},
  };
  for (const [how, use] of Object.entries(USES)) {
    it(`that ${how} refuses resolve, cradle and build, and names the way out`, async () => {
      const { scope, made } = await endedRequest(use);
      await expectEnded(() => scope.resolve('db'));
      await expectEnded(() => scope.resolve('requestContext'));
      await expectEnded(() => scope.cradle.plain);
      await expectEnded(() => scope.build(() => 1));
      expect(made.filter((db) => db.disposed !== 1)).to.eql([]);
    });
  }

  it('refuses scoped services through members that were taken from it earlier', async () => {
    const { kept } = await endedRequest(({ container: { cradle, resolve, build } }) => {
      resolve('db');
      return { cradle, resolve, build };
    });
    await expectEnded(() => kept.cradle.db);
    await expectEnded(() => kept.cradle.requestContext);
    await expectEnded(() => kept.resolve('plain'));
    await expectEnded(() => kept.build(() => 1));
  });

  it('can still be printed, awaited and disposed', async () => {
    const { scope, made } = await endedRequest(USES['had a disposer']);
    expect(inspect([scope, scope.cradle])).to.include('AwilixContainer');
    expect(JSON.stringify(await scope.cradle)).to.equal('{}');
    await scope.dispose();
    expect(made[0].disposed).to.equal(1);
  });

  it('can be given to runInScope for a fresh one', async () => {
    const { scope, made } = await endedRequest(USES['had a disposer']);
    expect(await runInScope(scope, ({ cradle }) => cradle.db.disposed)).to.equal(0);
    expect(made.map((db) => db.disposed)).to.eql([1, 1]);
  });
});
