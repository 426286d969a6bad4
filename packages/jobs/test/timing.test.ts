import { expect } from 'chai';
import { nextTime } from '../src/timing.js';

describe('cron, when the clocks change', () => {
  function times(cron, from, count) {
    let at = new Date(from);
    return Array.from({ length: count }, () =>
      (at = nextTime(cron, 'America/New_York', at)).toISOString().slice(5, 16),
    );
  }

  it('runs once at a time that comes twice', () => {
    expect(times('30 1 * * *', '2027-11-07T05:00Z', 2)).to.eql(['11-07T05:30', '11-08T06:30']);
    expect(times('30 1 * * *', '2027-11-07T06:15Z', 1)).to.eql(['11-08T06:30']);
  });

  it('runs at the change for a time that is left out', () => {
    expect(times('30 2 * * *', '2027-03-14T06:00Z', 2)).to.eql(['03-14T07:00', '03-15T06:30']);
  });

  it('keeps an interval through the repeated hour', () => {
    expect(times('*/30 * * * *', '2027-11-07T05:15Z', 4)).to.eql(
      ['05:30', '06:00', '06:30', '07:00'].map((time) => `11-07T${time}`),
    );
  });
});
