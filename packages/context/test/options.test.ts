import { checkOptions, is } from '@koa-lantern/shared';
import { expect } from 'chai';

describe('option checks', () => {
  const checks = { limit: is.integer(1), quiet: is.boolean };
  const checking = (options) => () => checkOptions('thing', options, checks);

  it('pass good and undefined values', () => {
    expect(checking({ limit: 1, quiet: undefined })).not.to.throw();
  });

  it('name the owner, the option, what is expected and what came', () => {
    expect(checking({ limit: '5' }))
      .to.throw(TypeError, `thing: "limit" must be a whole number of at least 1, but got '5'.`)
      .with.property('code', 'LANTERN_INVALID_OPTION');
  });

  it('list the known options for an unknown one', () => {
    expect(checking({ limt: 1 })).to.throw('no option "limt". Use one of: limit, quiet.');
    expect(checking({ toString: 1 })).to.throw('no option "toString"');
  });

  it('refuse options that are no object', () => {
    for (const options of [null, [], 'text']) {
      expect(checking(options)).to.throw('"options" must be an object');
    }
  });

  for (const [check, good, bad] of [
    [is.text, ['a'], ['', 1]],
    [is.function, [() => {}], [{}]],
    [is.headerName, ['X-Tenant-Id'], ['', 'a b', 'a:', 'a\n', '*']],
    [is.integer(0, 5), [0, 5], [-1, 6, 1.5, NaN, '1']],
    [is.oneOf('a', false), ['a', false], ['b', 0]],
    [is.either(is.boolean, is.text), [true, 'a'], [1]],
    [is.listOf(is.text), [[], ['a']], ['a', ['a', 1]]],
    [is.withMethods('a map', 'get', 'set'), [new Map()], [null, { get() {} }]],
  ]) {
    it(`accept only ${check.expected}`, () => {
      expect([...good, ...bad].filter((value) => check.accepts(value))).to.eql(good);
    });
  }
});
