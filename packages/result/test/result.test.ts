import { andThen, conflict, fail, isResult, map, match, ok } from '@koa-lantern/result';
import { expect } from 'chai';

const never = () => expect.fail('must not be called');

describe('results', () => {
  it('are plain to compare and to serialise', () => {
    expect(Object.keys(ok(1))).to.eql(['ok', 'value']);
    expect(JSON.stringify(fail('no'))).to.equal('{"ok":false,"error":"no"}');
    expect(ok().value).to.equal(undefined);
  });

  it('are told from look-alikes and copies', () => {
    expect([ok(), fail(conflict())].map(isResult)).to.eql([true, true]);
    const others = [{ ok: false, error: 'x' }, { ...ok(1) }, null, undefined, 'ok', 1];
    expect(others.filter(isResult)).to.eql([]);
  });

  it('map changes a value and passes a failure on', () => {
    const failure = fail('no');
    expect(map(ok(2), (n) => n * 2)).to.eql(ok(4));
    expect(map(failure, never)).to.equal(failure);
  });

  it('andThen gives the outcome of a step, sync or async', async () => {
    const failure = fail('no');
    expect(andThen(ok(2), (n) => ok(n + 1))).to.eql(ok(3));
    expect(andThen(ok(2), () => failure)).to.equal(failure);
    expect(await andThen(ok(2), async (n) => ok(n + 1))).to.eql(ok(3));
    expect(andThen(failure, never)).to.equal(failure);
  });

  it('andThen refuses a step that gives no result', async () => {
    expect(() => andThen(ok(2), (n) => n)).to.throw(TypeError, 'made by ok() or fail()');
    const error = await andThen(ok(2), async (n) => n).catch((thrown) => thrown);
    expect(error.code).to.equal('LANTERN_INVALID_ARGUMENT');
  });

  it('match calls only the handler that fits, and needs both', () => {
    expect(match(ok(2), { ok: String, fail: never })).to.equal('2');
    expect(match(fail(3), { ok: never, fail: String })).to.equal('3');
    expect(() => match(ok(2), { ok: String })).to.throw('"handlers.fail" must be a function');
  });

  it('name a forgotten await, and never quote a value', () => {
    expect(() => map(Promise.resolve(ok(1)), String)).to.throw('but got a promise.');
    expect(() => map('hunter2', String)).to.throw(/but got a string\.$/);
  });
});
