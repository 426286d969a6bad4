import { expect } from 'chai';
import { checkRuleSync } from '../dist/index.js';
import { builtInFormats, KEYWORDS } from '../dist/internal.js';
import { describeRule } from './support.js';

const rule = (code, keyword, argument, passes, fails, refuses) =>
  describeRule(`VAL-${code}`, keyword, { argument, passes, fails }, refuses);
const type = (code, name, passes, fails) => rule(code, 'type', name, passes, fails, ['text']);
const format = (code, name, passes, fails) => rule(code, 'format', name, passes, fails, ['none']);

rule('GEN-001', 'required', ['a'], [{ a: 1 }, { a: null }], [{}, { a: undefined }], ['a']);
rule('GEN-001', 'required', ['constructor'], [{ constructor: 1 }], [{}]);
rule('GEN-002', 'minLength', 2, ['ab', '😀😀'], ['a', '😀', ''], [-1, '2']);
rule('GEN-002', 'minItems', 2, [[1, 2]], [[1], []]);
rule('GEN-003', 'maxLength', 2, ['ab', '😀😀'], ['abc'], [1.5]);
rule('GEN-003', 'maxItems', 2, [[1, 2], []], [[1, 2, 3]]);
rule('GEN-006', 'pattern', '^a+$', ['aa'], ['ab', 'a\n', ''], ['(', 1]);
rule('GEN-008', 'enum', ['a', 'b'], ['a'], ['c', 'A', null], ['a', []]);
rule('GEN-008', 'enum', [{ a: [1] }, 1], [{ a: [1] }, 1], [{ valueOf: 1 }, '1', { a: ['1'] }]);
rule('GEN-010', 'const', 'a', ['a'], ['b', null, ['a']], []);
rule('GEN-010', 'const', { a: 1, b: 2 }, [{ b: 2, a: 1 }], [{ a: 1 }, { toString: 1 }], []);
rule('GEN-012', 'dependentRequired', { a: ['b'] }, [{}, { a: 1, b: 2 }], [{ a: 1 }]);
rule(
  'GEN-013',
  'uniqueItems',
  true,
  [[1, 2], [1, '1', [1], true, 'true', null, 'null'], [['a,b'], ['a', 'b']], []],
  [
    [1, 1],
    [0, -0],
    [
      { a: 1, b: 2 },
      { b: 2, a: 1 },
    ],
  ],
);
rule('GEN-015', 'additionalProperties', false, [{}], [{ x: 1 }, JSON.parse('{"__proto__":1}')]);
rule('GEN-017', 'not', { const: 1 }, [2], [1]);
rule('GEN-017', 'anyOf', [{ type: 'string' }, { minimum: 2 }], ['a', 2], [1]);
rule('GEN-017', 'oneOf', [{ type: 'integer' }, { minimum: 2 }], [1, 2.5], [2, 0.5]);
rule('GEN-017', 'contains', { const: 1 }, [[2, 1]], [[2], []]);
rule('GEN-017', 'minProperties', 1, [{ a: 1 }], [{}]);
rule('GEN-017', 'maxProperties', 1, [{ a: 1 }], [{ a: 1, b: 2 }]);
rule('GEN-017', 'propertyNames', { maxLength: 1 }, [{ a: 1 }], [{ ab: 1 }]);
rule('GEN-017', 'unevaluatedProperties', false, [{}], [{ a: 1 }]);

type('DTY-001', 'boolean', [true, false], ['true', 0, null]);
type('DTY-002', 'integer', [1, -0, 1e21], [1.5, '1', null, Infinity]);
type('DTY-002', ['integer', 'null'], [1, null], ['1']);
type('DTY-003', 'number', [1.5, 0], ['1.5', JSON.parse('1e999'), NaN, null]);
type('DTY-008', 'string', ['a', ''], [1, null]);
type('DTY-008', 'array', [[]], [{}, 'a']);
type('DTY-008', 'object', [{}], [[], null]);
type('DTY-008', 'null', [null], [0]);
type('DTY-008', ['string', 'boolean'], ['a', true], [1]);

rule('NUM-001', 'minimum', 1, [1], [0, 0.999], ['1']);
rule('NUM-001', 'exclusiveMinimum', 1, [1.001], [1], [true]);
rule('NUM-002', 'maximum', 1, [1, -1], [2]);
rule('NUM-002', 'exclusiveMaximum', 1, [0.999], [1]);
rule('NUM-011', 'multipleOf', 0.01, [19.99, 0.07, -4.35, 0, 1e21], [19.995, 1e-7], [0, -1]);
rule('NUM-011', 'multipleOf', 3, [9, -9, 3e21], [10, 4.5, 1e22]);

format('DTY-004', 'date', ['2024-02-29'], ['2023-02-29', '2024-2-9', '2024-02-29\n']);
format('DTY-005', 'date-time', ['2024-02-29T10:00:00Z'], ['2024-02-29', '2024-02-29T10:00:00']);
format('DTY-006', 'time', ['10:00:00Z', '10:00:00.5+07:00'], ['25:00:00Z', '10:00']);
format(
  'EML-001',
  'email',
  ['ada@example.com'],
  ['ada@', 'a b@example.com', `${'a'.repeat(250)}@b.com`],
);
format('IPA-003', 'ipv4', ['192.0.2.1'], ['::1', '192.0.2.256', '192.0.2']);
format('IPA-004', 'ipv6', ['::1'], ['192.0.2.1', '1::2::3']);
format('URL-001', 'uri', ['https://example.com/a'], ['example', `https://a/${'a'.repeat(8192)}`]);
format('UID-001', 'uuid', ['3fa85f64-5717-4562-b3fc-2c963f66afa6'], ['3fa85f64']);
format('GEN-017', 'hostname', ['example.com'], ['a b']);
format(
  'GEN-017',
  'url',
  [
    'https://example.com?a=1',
    'https://example.com#top',
    'https://xn--mnchen-3ya.de/',
    'ftp://example.com/a',
  ],
  ['https://example.com:99999', 'example.com', 'mailto:a@example.com', 'https://example.com/a b'],
);
format(
  'URL-001',
  'iri',
  ['https://münchen.de/straße?q=日本#é', 'urn:a:😀'],
  ['straße', 'https://a/\u202e', 'https://a/ b', 'é://a'],
);
format('GEN-017', 'iri-reference', ['../straße#é', ''], ['a\\é', 'a\ud800']);
format(
  'GEN-017',
  'idn-hostname',
  ['münchen.de', '例え。テスト', 'xn--mnchen-3ya.de', 'col·lecció.cat', 'a.1', 'مثال.إختبار'],
  ['-ü.de', 'a·b.cat', '😀.ws', 'xn--a', 'ü..de', 'ü.de/a', `${'ü'.repeat(60)}.de`, '\u0301a', ''],
);
format(
  'EML-001',
  'idn-email',
  ['josé@münchen.de', '用户@例子.中国'],
  ['josé', 'a b@ü.de', 'é@-ü.de', '@ü.de'],
);
format('GEN-017', 'byte', ['YWI=', '', 'YWJj'.repeat(500_000)], ['Y*I=', '***\n', 'YWI']);
format('GEN-017', 'int32', [2 ** 31 - 1], [2 ** 31]);

describe('JSON Schema keywords', () => {
  it('each have a message of their own', () => {
    const messages = Object.values(KEYWORDS).map(({ message }) => message.en);
    const twice = messages.filter((message, index) => messages.indexOf(message) !== index);
    expect(twice).to.eql([]);
  });

  it('have a message for every format that can fail, and read a megabyte of any', () => {
    const neverFail = ['float', 'double', 'password', 'binary'];
    for (const name of Object.keys(builtInFormats()).filter((each) => !neverFail.includes(each))) {
      expect(KEYWORDS).to.have.property(`format:${name}`);
      const value = name.startsWith('int') ? 0.5 : `http://${'a.:'.repeat(333_333)} (`;
      expect(checkRuleSync('format', value, name).valid, name).to.equal(false);
    }
  });
});
