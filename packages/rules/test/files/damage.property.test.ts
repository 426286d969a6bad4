import { expect } from 'chai';
import fc from 'fast-check';
import { check } from '../../../../test/support/property.js';
import { checkRule } from '../../dist/index.js';
import { IMAGES, upload, zip } from './samples.js';

const SAMPLES = [
  ...Object.values(IMAGES).map((make) => make(3, 2, { orientation: 6 })),
  zip({ 'xl/workbook.xml': '<workbook/>' }),
];

describe('a damaged file', function () {
  if (this.timeout() > 0) this.timeout(120_000);

  it('passes or fails, and is never a fault of the server', () => {
    const change = fc.tuple(fc.nat(), fc.oneof(fc.constantFrom(0, 1, 0xff), fc.nat(0xff)));
    const damage = [fc.constantFrom(...SAMPLES), fc.array(change, { maxLength: 6 }), fc.nat(300)];
    return check(
      fc.asyncProperty(...damage, async (sample, changes, length) => {
        const content = Buffer.from(sample);
        for (const [at, byte] of changes) content[at % content.length] = byte;
        const file = upload(content.subarray(0, length));
        expect((await checkRule('image.portrait', file)).valid).to.be.a('boolean');
        expect((await checkRule('file.mimeType', file, ['image/*'])).valid).to.be.a('boolean');
      }),
      2000,
    );
  });
});
