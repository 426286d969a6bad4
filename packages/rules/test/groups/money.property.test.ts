import { expect } from 'chai';
import fc from 'fast-check';
import { check } from '../../../../test/support/property.js';
import { checkRuleSync } from '../../dist/index.js';

const CULTURES =
  'en-US en-IN id de de-AT de-CH fr fr-CH es nl fy sv pt-BR tr ru ja ar-EG fa he bn'.split(' ');

describe('money.format', () => {
  it('reads back exactly what Intl prints, with plain spaces too', () =>
    check(
      fc.property(
        fc.constantFrom(...CULTURES),
        fc.constantFrom(...Intl.supportedValuesOf('currency')),
        fc.constantFrom('symbol', 'narrowSymbol', 'code'),
        fc.integer({ min: -1e12, max: 1e12 }).map((cents) => cents / 100),
        (format, currency, currencyDisplay, amount) => {
          const options = { style: 'currency', currency, currencyDisplay };
          const printed = amount.toLocaleString(format, { ...options, minimumFractionDigits: 2 });
          for (const text of [printed, printed.replace(/\s/g, ' ')]) {
            for (const rule of ['money.min', 'money.max']) {
              const { errors } = checkRuleSync(rule, text, amount, { siblings: { format } });
              expect(errors, text).to.eql([]);
            }
          }
        },
      ),
    ));
});
