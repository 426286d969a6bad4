import { conflict, ensure, ensureAsync, fail, notAllowed, ok } from '@koa-lantern/result';
import { expect } from 'chai';

const never = () => expect.fail('must not be called');
const isEven = (n) => n % 2 === 0;

for (const check of [ensure, ensureAsync]) {
  describe(check.name, () => {
    it('keeps a value that passes, and makes no error', async () => {
      const result = ok(2);
      expect(await check(result, isEven, never)).to.equal(result);
    });

    it('takes the error as a value, a factory, or a factory of the value', async () => {
      const error = conflict();
      expect((await check(ok(1), isEven, error)).error).to.equal(error);
      expect((await check(ok(1), isEven, () => error)).error).to.equal(error);
      expect(await check(ok(1), isEven, (n) => `${n} is odd`)).to.eql(fail('1 is odd'));
    });

    it('keeps the first failure, and asks nothing more', async () => {
      const failure = fail('first');
      expect(await check(failure, never, never)).to.equal(failure);
    });

    it('does not hand the value to a bare kind as its message', async () => {
      const { error } = await check(ok('hunter2'), () => false, notAllowed);
      expect(error.message).to.equal('The request is not allowed.');
    });

    it('lets a fault of the predicate through, and refuses a missing error', async () => {
      const thrownBy = (...args) => (async () => check(...args))().catch((thrown) => thrown);
      expect(await thrownBy(ok(1), () => JSON.parse('{'), 'no')).to.be.instanceOf(SyntaxError);
      expect((await thrownBy(ok(2), isEven)).message).to.include('"error" must be');
    });
  });
}

describe('async checks', () => {
  it('take a promised result, an async predicate, or both', async () => {
    const slowlyEven = async (n) => isEven(n);
    expect(await ensureAsync(Promise.resolve(ok(1)), isEven, 'odd')).to.eql(fail('odd'));
    expect(await ensureAsync(ok(1), slowlyEven, 'odd')).to.eql(fail('odd'));
    expect(await ensureAsync(Promise.resolve(ok(2)), slowlyEven, 'odd')).to.eql(ok(2));
  });

  it('are refused by ensure, where a promise would always pass', () => {
    expect(() => ensure(ok(1), async () => false, 'no')).to.throw(TypeError, 'ensureAsync');
  });
});
