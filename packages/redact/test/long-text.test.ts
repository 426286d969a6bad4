import { createRedactor } from '@koa-lantern/redact';
import { expect } from 'chai';

// A long text is searched in blocks, and each block in stretches. No seam may hide or repeat a cue.
describe('a long text', () => {
  const redactor = createRedactor();

  for (const [secret, masked] of [
    ['pin=1', 'pin=[REDACTED]'],
    ['4111 1111 1111 1111', '[REDACTED]'],
  ]) {
    it(`has "${secret}" masked at every place`, () => {
      for (const [length, filler] of [
        [301, '.'],
        [8400, '…'],
      ]) {
        for (let at = 0; at <= length; at++) {
          const around = (text) => `${filler.repeat(at)} ${text}\n${filler.repeat(length - at)}`;
          if (redactor.text(around(secret)) !== around(masked)) expect.fail(`at ${at}`);
        }
      }
    });

    it(`has "${secret}" masked at its very end, at every length`, () => {
      for (let length = 0; length <= 8400; length++) {
        const start = `${'.'.repeat(length)} `;
        if (redactor.text(start + secret) !== start + masked) expect.fail(`at ${length}`);
      }
    });
  }

  for (const depth of [999, 1000, 1001, 5000]) {
    it(`is masked, and stays JSON, at a depth of ${depth}`, () => {
      const nested = (inner) => '{"a":'.repeat(depth) + inner + '}'.repeat(depth);
      expect(redactor.text(nested('{"pin":1,"b":2}'))).to.equal(
        nested('{"pin":"[REDACTED]","b":2}'),
      );
      expect(redactor.text(`{"pin":${nested('1')},"b":2}`)).to.equal('{"pin":"[REDACTED]","b":2}');
    });
  }

  it('is searched for a key that is longer than a block', () => {
    const key = 'k'.repeat(5000);
    expect(createRedactor({ keys: [key] }).text(`${key}=1`)).to.equal(`${key}=[REDACTED]`);
  });
});
