import { takes } from '../argument.js';
import { contentTest, FILE_VARIANTS, type AnyFile } from '../files/any-file.js';
import {
  takesFormats,
  takesImageTypes,
  takesRatio,
  takesResolution,
  takesSides,
} from '../files/images/arguments.js';
import { imageOf, type Image } from '../files/images/image.js';
import { usualType } from '../files/media-type.js';
import { hasExtension, namePatternRule } from '../files/name.js';
import { maxSizeRule, minSizeRule } from '../files/size.js';
import {
  defineRule,
  type AsyncTest,
  type Params,
  type Rule,
  type RuleGroup,
  type Verdict,
  type Wording,
} from '../rule.js';

const variants = {
  ...FILE_VARIANTS,
  notImage: {
    en: '{field} must be an undamaged image in a supported format.',
    id: '{field} harus berupa gambar yang tidak rusak, dengan format yang didukung.',
  },
};

/** It names the formats, so it also serves for a file that is no image. */
const OF_TYPE: Wording = {
  en: '{field} must be an undamaged image of one of these types: {allowed}.',
  id: '{field} harus berupa gambar yang tidak rusak, dengan salah satu jenis berikut: {allowed}.',
};

function imageTest(test: (image: Image, file: AnyFile) => Verdict, params?: Params): AsyncTest {
  return contentTest(async (file) => {
    const image = await imageOf(file);
    return image === undefined ? { variant: 'notImage' } : test(image, file);
  }, params);
}

function typeTest(types: readonly string[], allowed: readonly string[]): AsyncTest {
  const wanted = types.map(usualType);
  const isWanted = (image?: Image): boolean => wanted.includes(image?.format.type ?? '');
  return contentTest(async (file) => isWanted(await imageOf(file)), { allowed });
}

function resolution(
  code: string,
  about: string,
  allows: (side: number, limit: number) => boolean,
  message: Wording,
): Rule<readonly [number, number]> {
  return {
    code,
    about,
    message,
    variants,
    takes: takesResolution,
    compile: ([width, height]) =>
      imageTest((image) => allows(image.width, width) && allows(image.height, height), {
        width,
        height,
      }),
  };
}

function shape(
  code: string,
  about: string,
  test: (image: Image) => boolean,
  message: Wording,
): Rule<true> {
  return { code, about, message, variants, takes: takes.flag, compile: () => imageTest(test) };
}

const EXACT_SIZE: Wording = {
  en: '{field} must be exactly {width} × {height} pixels.',
  id: '{field} harus berukuran tepat {width} × {height} piksel.',
};

export const imageRules = {
  type: defineRule({
    code: 'VAL-IMA-001',
    about:
      'By content. Rules that read an image refuse one that is cut short or has a broken header, and never decode pixels. SVG is no image here, since it can carry scripts',
    takes: takesFormats,
    message: OF_TYPE,
    variants: FILE_VARIANTS,
    compile: (allowed) =>
      typeTest(
        allowed.map((name) => `image/${name}`),
        allowed,
      ),
  }),
  maxSize: maxSizeRule('VAL-IMA-002'),
  minSize: minSizeRule('VAL-IMA-003'),
  maxResolution: resolution(
    'VAL-IMA-004',
    'Neither side is longer. All rules measure an image as it is shown, after its EXIF rotation',
    (side, limit) => side <= limit,
    {
      en: '{field} must be at most {width} × {height} pixels.',
      id: 'Resolusi {field} maksimal {width} × {height} piksel.',
    },
  ),
  minResolution: resolution(
    'VAL-IMA-005',
    'Neither side is shorter',
    (side, limit) => side >= limit,
    {
      en: '{field} must be at least {width} × {height} pixels.',
      id: 'Resolusi {field} minimal {width} × {height} piksel.',
    },
  ),
  resolution: resolution(
    'VAL-IMA-006',
    'Exactly this size',
    (side, limit) => side === limit,
    EXACT_SIZE,
  ),
  aspectRatio: defineRule({
    code: 'VAL-IMA-007',
    about: 'Width to height, to the nearest pixel: 1366 × 768 is 16:9',
    takes: takesRatio,
    message: {
      en: '{field} must have an aspect ratio of {ratio}.',
      id: '{field} harus memiliki rasio aspek {ratio}.',
    },
    variants,
    compile(ratio) {
      const [across, down] = ratio.split(':').map(Number) as [number, number];
      // Either side may be the one that was rounded, by up to half a pixel.
      const slack = Math.max(across, down) / 2;
      return imageTest(({ width, height }) => Math.abs(width * down - height * across) <= slack, {
        ratio,
      });
    },
  }),
  mimeType: defineRule({
    code: 'VAL-IMA-008',
    about: 'By content, whatever type was declared',
    takes: takesImageTypes,
    message: OF_TYPE,
    variants: FILE_VARIANTS,
    compile: (allowed) => typeTest(allowed, allowed),
  }),
  dimensions: defineRule({
    code: 'VAL-IMA-009',
    about: 'Exactly this width, this height, or both',
    takes: takesSides,
    message: EXACT_SIZE,
    variants: {
      ...variants,
      width: {
        en: '{field} must be exactly {width} {width|pixel|pixels} wide.',
        id: 'Lebar {field} harus tepat {width} piksel.',
      },
      height: {
        en: '{field} must be exactly {height} {height|pixel|pixels} high.',
        id: 'Tinggi {field} harus tepat {height} piksel.',
      },
    },
    compile(wanted) {
      const sides = Object.keys(wanted) as ('width' | 'height')[];
      const failure = sides.length === 1 && { variant: sides[0] };
      return imageTest((image) => sides.every((side) => image[side] === wanted[side]) || failure, {
        ...wanted,
      });
    },
  }),
  square: shape('VAL-IMA-010', 'As wide as it is high', ({ width, height }) => width === height, {
    en: '{field} must be a square image.',
    id: '{field} harus berupa gambar persegi.',
  }),
  portrait: shape('VAL-IMA-011', 'Higher than it is wide', ({ width, height }) => height > width, {
    en: '{field} must be a portrait image, higher than it is wide.',
    id: '{field} harus berupa gambar potret, dengan tinggi melebihi lebarnya.',
  }),
  namePattern: namePatternRule('VAL-IMA-012'),
  landscape: shape('VAL-IMA-013', 'Wider than it is high', ({ width, height }) => width > height, {
    en: '{field} must be a landscape image, wider than it is high.',
    id: '{field} harus berupa gambar lanskap, dengan lebar melebihi tingginya.',
  }),
  magicBytes: defineRule({
    code: 'VAL-IMA-014',
    about:
      'Content, extension and declared type name the same format; `application/octet-stream` names none',
    takes: takes.flag,
    message: {
      en: '{field} must be an image whose content matches its extension and declared type.',
      id: '{field} harus berupa gambar yang isinya sesuai dengan ekstensi dan jenis berkasnya.',
    },
    variants,
    compile: () =>
      imageTest(
        ({ format }, file) =>
          usualType(file.type) === format.type && hasExtension(file, format.extensions),
      ),
  }),
} satisfies RuleGroup;
