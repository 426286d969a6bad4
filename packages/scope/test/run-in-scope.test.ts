import { currentContext } from '@koa-lantern/context';
import { currentScope, requestScope, requireScope, runInScope } from '@koa-lantern/scope';
import { asValue } from 'awilix';
import { expect } from 'chai';
import { send, sleep } from '../../../test/support/http.js';
import { containerWithDb, failureOf, serve, withId } from './support.js';

describe('runInScope', () => {
  it('gives the result after the scope is disposed, and leaves nothing behind', async () => {
    const { container } = containerWithDb();
    const db = await runInScope(container, async (scope) => {
      await sleep(1);
      expect(currentScope()).to.equal(scope);
      expect(scope.cradle.requestContext).to.equal(currentContext());
      return scope.cradle.db;
    });
    expect(db.disposed).to.equal(1);
    expect([currentScope(), currentContext()]).to.eql([undefined, undefined]);
  });

  it('disposes the scope and passes the error on when the work throws', async () => {
    const { container, made } = containerWithDb();
    const thrown = new Error('no');
    const work = (scope) => {
      scope.resolve('db');
      throw thrown;
    };
    expect(await failureOf(() => runInScope(container, work))).to.equal(thrown);
    expect(made[0].disposed).to.equal(1);
  });

  it('keeps the request’s context, and restores its scope', async () => {
    const { container } = containerWithDb();
    const { url } = await serve(requestScope(container), async (ctx) => {
      const { db } = ctx.state.container.cradle;
      const inner = await runInScope(container, () => requireScope().cradle.db);
      ctx.body = [inner, db, currentScope() === ctx.state.container];
    });
    expect((await send(url, withId('r'))).json()).to.eql([
      { requestId: 'r', disposed: 1 },
      { requestId: 'r', disposed: 0 },
      true,
    ]);
  });

  it('keeps concurrent calls apart', async () => {
    const { container } = containerWithDb();
    const work = async (scope) => (await sleep(2), currentScope() === scope && scope.cradle.db);
    const dbs = await Promise.all(Array.from({ length: 20 }, () => runInScope(container, work)));
    expect(new Set(dbs.map((db) => db.requestId)).size).to.equal(20);
  });

  it('inherits the registrations of a scope that it is given, but not its instances', async () => {
    const { container } = containerWithDb();
    await runInScope(container, (outer) =>
      runInScope(outer.register({ user: asValue('u') }), ({ cradle }) => {
        expect(cradle.user).to.equal('u');
        expect(cradle.db).not.to.equal(outer.cradle.db);
      }),
    );
  });

  it('names the argument that is wrong', async () => {
    const { container } = containerWithDb();
    expect((await failureOf(() => runInScope(() => 1))).message).to.include('"container" must be');
    expect((await failureOf(() => runInScope(container))).message).to.include('"work" must be');
  });
});

describe('requireScope', () => {
  it('says how to get a scope where there is none', () => {
    expect(requireScope)
      .to.throw('requestScope(container)')
      .with.property('code', 'LANTERN_NO_SCOPE');
  });
});
