import { expect } from 'chai';
import { checkRule, checkRuleSync } from '../../dist/index.js';
import { bytes, IMAGES, jpeg, NO_FILES, png, SVG, upload } from '../files/samples.js';
import { describeRule } from '../support.js';

const pngs = (...sizes) => sizes.map(([width, height]) => upload(png(width, height)));
const turned = (width, height) => upload(jpeg(width, height, { orientation: 6 }));
const NO_IMAGES = [
  ...[SVG, '', 'BMI,age', 'GIF89a', png(64, 64).subarray(0, 40), png(0, 0), jpeg(64, 0)].map(
    (content) => upload(content, 'a.png', 'image/png'),
  ),
  ...NO_FILES,
];

describeRule(
  'VAL-IMA-001',
  'image.type',
  [
    {
      argument: ['png', 'jpeg'],
      passes: [upload(png(1, 1)), upload(jpeg(1, 1), 'a.gif'), new File([png(1, 1)], 'a'), null],
      fails: [upload(IMAGES.gif(1, 1), 'a.png', 'image/png'), ...NO_IMAGES],
    },
    { argument: ['jpg'], passes: [upload(jpeg(1, 1))] },
    ...Object.entries(IMAGES).map(([name, make]) => ({
      argument: [name],
      passes: [upload(make(3, 2))],
      fails: Object.values(IMAGES).flatMap((other) =>
        other === make ? [] : [upload(other(3, 2))],
      ),
    })),
  ],
  ['png', [], ['svg'], ['image/png']],
);
describeRule('VAL-IMA-002', 'image.maxSize', {
  argument: '2MB',
  passes: [upload(Buffer.alloc(2_097_152))],
  fails: [upload(Buffer.alloc(2_097_153)), ...NO_FILES],
});
describeRule('VAL-IMA-003', 'image.minSize', {
  argument: 100,
  passes: [upload(Buffer.alloc(100))],
  fails: [upload(Buffer.alloc(99))],
});
describeRule(
  'VAL-IMA-004',
  'image.maxResolution',
  {
    argument: [1920, 1080],
    passes: [...pngs([1920, 1080], [1, 1]), turned(1080, 1920)],
    fails: [...pngs([1921, 1], [1, 1081]), turned(1920, 1080), ...NO_IMAGES],
  },
  [[1920], [0, 1], [1.5, 1], '1920x1080'],
);
describeRule('VAL-IMA-005', 'image.minResolution', {
  argument: [64, 64],
  passes: pngs([64, 64], [65, 900]),
  fails: [...pngs([63, 64], [64, 63]), ...NO_IMAGES],
});
describeRule('VAL-IMA-006', 'image.resolution', {
  argument: [512, 512],
  passes: pngs([512, 512]),
  fails: pngs([512, 511], [513, 512]),
});
describeRule(
  'VAL-IMA-007',
  'image.aspectRatio',
  [
    {
      argument: '16:9',
      passes: [...pngs([1920, 1080], [1366, 768], [854, 480], [853, 480]), turned(9, 16)],
      fails: pngs([1920, 1081], [1360, 768], [1080, 1920]),
    },
    { argument: '9:16', passes: pngs([768, 1366]), fails: pngs([769, 1366]) },
    { argument: '1.91:1', passes: pngs([1200, 628]), fails: pngs([1200, 630]) },
    { argument: '1:1', fails: pngs([100, 101]) },
  ],
  ['16/9', '16:0', '16', 1.5],
);
describeRule(
  'VAL-IMA-008',
  'image.mimeType',
  [
    {
      argument: ['image/png'],
      passes: pngs([1, 1]),
      fails: [upload(jpeg(1, 1), 'a.png', 'image/png'), ...NO_IMAGES],
    },
    {
      argument: ['image/jpg', 'image/heif'],
      passes: [upload(jpeg(1, 1)), upload(IMAGES.heic(1, 1))],
    },
  ],
  [['image/svg+xml'], ['application/pdf'], ['png']],
);
describeRule(
  'VAL-IMA-009',
  'image.dimensions',
  [
    {
      argument: { width: 512 },
      passes: [...pngs([512, 1]), turned(1, 512)],
      fails: pngs([511, 512]),
    },
    { argument: { height: 2 }, passes: pngs([9, 2]), fails: pngs([2, 9]) },
    { argument: { width: 3, height: 2 }, passes: pngs([3, 2]), fails: pngs([3, 3], [2, 2]) },
  ],
  [{}, { widht: 512 }, { width: 0 }, { width: 1, depth: 1 }, [512, 512], null],
);
describeRule('VAL-IMA-010', 'image.square', {
  passes: pngs([9, 9]),
  fails: [...pngs([9, 8]), ...NO_IMAGES],
});
describeRule('VAL-IMA-011', 'image.portrait', {
  passes: [...pngs([8, 9]), turned(9, 8)],
  fails: [...pngs([9, 9], [9, 8]), turned(8, 9)],
});
describeRule('VAL-IMA-012', 'image.namePattern', {
  argument: '\\.png$',
  passes: [upload('', 'a.png')],
  fails: [upload('', 'a.png.exe'), upload('', 'a.png\n'), ...NO_FILES],
});
describeRule('VAL-IMA-013', 'image.landscape', {
  passes: [...pngs([9, 8]), turned(8, 9)],
  fails: [...pngs([9, 9], [8, 9]), turned(9, 8)],
});
describeRule('VAL-IMA-014', 'image.magicBytes', {
  passes: [
    ...Object.entries(IMAGES).map(([name, make]) =>
      upload(make(1, 1), `a.${name}`, `image/${name}`),
    ),
    upload(jpeg(1, 1), 'IMG_1.JPG', 'image/pjpeg'),
  ],
  fails: [
    upload(png(1, 1), 'a.jpg', 'image/png'),
    upload(png(1, 1), 'a.png', 'image/jpeg'),
    upload(png(1, 1), 'a.png'),
    upload(jpeg(1, 1), 'a.png', 'image/png'),
    upload(SVG, 'a.svg', 'image/svg+xml'),
    ...NO_IMAGES,
  ],
});

describe('image rules', () => {
  const measures = async (content, ...size) =>
    (await checkRule('image.resolution', upload(content), size)).valid;

  for (const [name, make] of Object.entries(IMAGES)) {
    it(`refuse a ${name} that is cut at any byte`, async () => {
      const whole = make(3, 2, { orientation: 1 });
      for (let length = 0; length <= whole.length; length++) {
        expect(await measures(whole.subarray(0, length), 3, 2), `${length}`).to.equal(
          length === whole.length,
        );
      }
    });
  }

  for (const name of ['png', 'jpeg', 'webp', 'tiff', 'avif', 'heic']) {
    it(`find the size and rotation of a ${name} behind a megabyte of other data`, async () => {
      const make = (orientation) => IMAGES[name](30, 20, { orientation, metadata: 1e6 });
      expect(await measures(make(3), 30, 20)).to.equal(true);
      expect(await measures(make(6), 20, 30)).to.equal(true);
      expect(await measures(make(8), 20, 30)).to.equal(true);
    });
  }

  it('accept what a camera appends to a photo, wherever that puts the end mark', async () => {
    for (const length of [1, 65_534, 65_535, 65_536, 500_000]) {
      expect(await measures(bytes(jpeg(3, 2), Buffer.alloc(length)), 3, 2), `${length}`).to.equal(
        true,
      );
    }
  });

  it('refuse a PNG whose size does not match its checksum', async () => {
    const damaged = png(3, 2);
    damaged.writeUInt32BE(4, 16);
    expect(await measures(damaged, 4, 2)).to.equal(false);
  });

  it('give up on a JPEG of thousands of empty segments', async () => {
    const comments = (count) =>
      bytes('\xff\xd8', '\xff\xfe\0\x02'.repeat(count), jpeg(3, 2).subarray(2));
    expect(await measures(comments(4000), 3, 2)).to.equal(true);
    expect(await measures(comments(250_000), 3, 2)).to.equal(false);
  });

  it('say that a damaged image is damaged, and not that its size is wrong', async () => {
    const { errors } = await checkRule('image.square', upload(png(9, 9).subarray(0, -1)));
    expect(errors[0].message).to.contain('undamaged');
  });

  it('check name and size without reading', () => {
    expect(checkRuleSync('image.maxSize', upload('x'), 1).valid).to.equal(true);
    expect(checkRuleSync('image.namePattern', upload('x', 'a'), 'a').valid).to.equal(true);
  });
});
