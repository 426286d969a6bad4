import {
  addLogFields,
  bindContext,
  captureContext,
  currentContext,
  requestContext,
  requireContext,
  runWithContext,
} from '@koa-lantern/context';
import { expect } from 'chai';
import { send, sleep, until } from '../../../test/support/http.js';
import { currentId, serve, withId } from './support.js';

describe('runWithContext', () => {
  it('returns the result and leaves no context behind', async () => {
    const id = await runWithContext({ requestId: 'a' }, () => sleep(1).then(currentId));
    expect(id).to.equal('a');
    expect(currentContext()).to.equal(undefined);
  });

  it('makes the ids that are missing', () => {
    const context = runWithContext(requireContext);
    expect(context.requestId).to.match(/^[\da-f-]{36}$/);
    expect(context.correlationId).to.equal(context.requestId);
    expect(runWithContext({ correlationId: 'c' }, requireContext).correlationId).to.equal('c');
  });

  it('inherits nothing, and restores the outer context after a throw', () => {
    runWithContext({ requestId: 'outer', tenantId: 't', logFields: { a: 1 } }, () => {
      expect(runWithContext(captureContext)).to.have.keys('requestId', 'correlationId');
      expect(() => runWithContext(() => JSON.parse('{'))).to.throw(SyntaxError);
      expect(currentId()).to.equal('outer');
    });
  });

  it('never changes the object that it starts from', () => {
    const init = { tenantId: 't', logFields: { a: 1 } };
    runWithContext(init, () => {
      requireContext().tenantId = 'other';
      addLogFields({ a: 2 });
    });
    expect(init).to.eql({ tenantId: 't', logFields: { a: 1 } });
  });

  it('names the argument that is wrong', () => {
    expect(() => runWithContext({})).to.throw(TypeError, '"work" must be a function');
    expect(() => runWithContext('id', currentId)).to.throw(TypeError, '"init" must be an object');
  });
});

describe('requireContext', () => {
  it('says how to get a context where there is none', () => {
    expect(requireContext).to.throw('runWithContext()').with.property('code', 'LANTERN_NO_CONTEXT');
  });
});

describe('bindContext', () => {
  it('gives a pooled callback its own request, whichever request calls it', async () => {
    const pool = [];
    const { url } = await serve(requestContext(), async (ctx) => {
      if (ctx.path === '/release') return void pool.forEach((callback) => callback());
      const bound = new Promise((resolve) => pool.push(bindContext(() => resolve(currentId()))));
      const unbound = new Promise((resolve) => pool.push(() => resolve(currentId())));
      ctx.body = [await bound, await unbound];
    });
    const waiting = send(url, withId('waiter'));
    await until(() => pool.length === 2);
    await send(`${url}/release`, withId('releaser'));
    expect((await waiting).json()).to.eql(['waiter', 'releaser']);
  });

  it('keeps this, the arguments and the result', () => {
    const add = bindContext(function (a, b) {
      return this.base + a + b;
    });
    expect(add.call({ base: 1 }, 2, 3)).to.equal(6);
  });

  it('keeps a callback that was bound outside any context out of the caller’s', () => {
    expect(runWithContext(bindContext(currentContext))).to.equal(undefined);
  });

  it('refuses what is no function', () => {
    expect(() => bindContext(null)).to.throw(TypeError, '"callback" must be a function');
  });
});

describe('addLogFields', () => {
  it('replaces a repeated key and removes an undefined one', () => {
    const snapshot = runWithContext(() => {
      addLogFields({ a: 1, b: 1 });
      addLogFields({ a: 2, b: undefined });
      return captureContext();
    });
    expect(snapshot.logFields).to.eql({ a: 2 });
  });

  it('keeps the fields of one request from the next', async () => {
    const { url } = await serve(requestContext(), (ctx) => {
      addLogFields(ctx.query);
      ctx.body = captureContext().logFields;
    });
    expect((await send(`${url}/?a=1`)).json()).to.eql({ a: '1' });
    expect((await send(`${url}/?b=2&__proto__=x`)).json()).to.eql({ b: '2' });
  });

  it('does nothing outside a context', () => {
    addLogFields({ a: 1 });
    expect(runWithContext(captureContext)).not.to.have.property('logFields');
  });
});
