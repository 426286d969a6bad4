import { expect } from 'chai';
import fc from 'fast-check';
import { check } from '../../../../test/support/property.js';
import { checkRuleSync } from '../../dist/index.js';

const between = (min, max) =>
  fc.date({ min: new Date(min), max: new Date(max), noInvalidDate: true });
const twoDigits = (number) => String(Math.trunc(Math.abs(number))).padStart(2, '0');

function withOffset(date, minutes) {
  const wall = new Date(date.getTime() + minutes * 60_000).toISOString().slice(0, -1);
  return `${wall}${minutes < 0 ? '-' : '+'}${twoDigits(minutes / 60)}:${twoDigits(minutes % 60)}`;
}

describe('the calendar', () => {
  it('orders instants as Date does, whatever their offsets', () => {
    const offset = fc.integer({ min: -1439, max: 1439 });
    const step = fc.integer({ min: -2e8, max: 2e8 });
    check(
      fc.property(between('0001-01-01', '9998-01-01'), step, offset, offset, (date, ms, a, b) => {
        const value = withOffset(new Date(date.getTime() + ms), a);
        expect(checkRuleSync('dateTime.min', value, withOffset(date, b)).valid).to.equal(ms >= 0);
      }),
    );
  });

  it('finds the same day as Intl in every time zone', () => {
    const zone = fc.constantFrom(...Intl.supportedValuesOf('timeZone'));
    check(
      fc.property(between('1800-01-01', '2200-01-01'), zone, (date, timeZone) => {
        const day = date.toLocaleDateString('sv-SE', { timeZone });
        expect(checkRuleSync('date.exact', date, day, { timeZone }).valid).to.equal(true);
      }),
    );
  });
});
