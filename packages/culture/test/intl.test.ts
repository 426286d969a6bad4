import { runWithContext } from '@koa-lantern/context';
import { intl } from '@koa-lantern/culture';
import { expect } from 'chai';

const NOON = Date.UTC(2026, 0, 15, 12);
const HOUR = { hour: '2-digit', hourCycle: 'h23' };
const inJakarta = (work) => runWithContext({ culture: 'id', timeZone: 'Asia/Jakarta' }, work);

describe('intl', () => {
  it('formats in the ambient culture and time zone', () =>
    inJakarta(() => {
      expect(intl.numberFormat().format(1234.5)).to.equal('1.234,5');
      expect(intl.dateTimeFormat(HOUR).format(NOON)).to.equal('19');
      expect(intl.dateTimeFormat({ ...HOUR, timeZone: 'Asia/Tokyo' }).format(NOON)).to.equal('21');
      expect(intl.listFormat().format(['a', 'b'])).to.equal('a dan b');
      expect(intl.relativeTimeFormat({ numeric: 'auto' }).format(-1, 'day')).to.equal('kemarin');
      expect(intl.pluralRules().select(1)).to.equal('other');
      expect(intl.collator({ numeric: true }).compare('2', '10')).to.equal(-1);
    }));

  it('uses English and UTC outside a context', () => {
    expect(intl.numberFormat().format(1234.5)).to.equal('1,234.5');
    expect(intl.dateTimeFormat(HOUR).format(NOON)).to.equal('12');
  });

  it('makes one formatter for each culture, zone and set of options', () => {
    const get = () => intl.dateTimeFormat({ ...HOUR });
    expect(inJakarta(get)).to.equal(inJakarta(get));
    expect(inJakarta(get)).not.to.equal(runWithContext({ culture: 'id' }, get));
    expect(get()).not.to.equal(intl.dateTimeFormat());
  });
});
