import { createRedactor } from '@koa-lantern/redact';
import { expect } from 'chai';
import fc from 'fast-check';
import {
  anyContentType,
  MARK,
  plainValue,
  plantedBody,
  secretKey,
} from '../../../test/support/planted.js';
import { check } from '../../../test/support/property.js';
import { CARDS, JWT, PEM } from './samples.js';

const redactor = createRedactor();

/** Pieces of every syntax, to be thrown together with no regard for any. */
const soup = fc
  .array(
    fc.constantFrom(
      ...'"\'\\{}[]()<>/=:&;,?#% \n\0',
      ...['password', 'name', 'value', 'pin', '\\u0022', '%22', '%25', '&quot;', '</', '<![CDATA['],
      ...['Bearer ', '://a:b@', '$p', 'mutation(', '--', '😀', JWT, PEM, CARDS[0]],
    ),
    { maxLength: 25 },
  )
  .map((pieces) => pieces.join(''));

const hostileValue = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    soup,
    soup,
    fc.constantFrom(1, null, Number(CARDS[0])),
    fc.array(tie('value'), { maxLength: 3 }),
    fc.dictionary(fc.oneof(secretKey, soup, fc.constantFrom('name', 'value', 'a')), tie('value'), {
      maxKeys: 3,
    }),
    tie('value').map((value) => JSON.stringify(value)),
  ),
})).value;

describe('redaction properties', () => {
  it('never shows a planted secret, in any format and nesting, under any label', () => {
    check(
      fc.property(plantedBody, anyContentType, ({ text, type }, wrongType) => {
        expect(redactor.text(text, type)).not.to.contain(MARK);
        expect(redactor.text(text, wrongType)).not.to.contain(MARK);
        expect(JSON.stringify(redactor.value(new Error(text)))).not.to.contain(MARK);
      }),
      1000,
    );
  });

  it('never shows a planted secret, wherever the text is cut', () => {
    check(
      fc.property(plantedBody, ({ text, type }) => {
        const step = Math.ceil(text.length / 200);
        for (let end = text.indexOf(MARK); end <= text.length; end += step) {
          const start = text.slice(0, end);
          expect(redactor.text(start, type, { truncated: true }), start).not.to.contain(MARK);
        }
      }),
    );
  });

  it('leaves secret-free input unchanged', () => {
    check(
      fc.property(plainValue, fc.constantFrom(0, 2), (value, indent) => {
        const json = JSON.stringify({ value }, null, indent);
        const form = new URLSearchParams({ data: json }).toString();
        expect(redactor.text(json, 'application/json')).to.equal(json);
        expect(redactor.text(form, 'application/x-www-form-urlencoded')).to.equal(form);
        expect(redactor.url(`/a?${form}`)).to.equal(`/a?${form}`);
        expect(redactor.value(value)).to.eql(value);
      }),
      1000,
    );
  });

  it('gives JSON for JSON, with any censor and pattern', () => {
    const awkward = createRedactor({ censor: '"\\\n', patterns: [/[:"]p.*/] });
    check(
      fc.property(hostileValue, fc.boolean(), (value, plain) => {
        const masked = (plain ? redactor : awkward).text(JSON.stringify(value), 'application/json');
        expect(() => JSON.parse(masked), masked).not.to.throw();
      }),
      1000,
    );
  });

  it('masks a quoted secret after any amount of broken syntax', () => {
    check(
      fc.property(soup, secretKey, fc.boolean(), (noise, key, truncated) => {
        const text = `${noise}\n{"${key}":"${MARK}"}`;
        expect(redactor.text(text, undefined, { truncated })).not.to.contain(MARK);
      }),
      1000,
    );
  });
});
