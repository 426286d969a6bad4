import { takes } from '../../argument.js';
import { usualType } from '../media-type.js';
import { IMAGE_FORMATS } from './image.js';

const pixels = takes.count(1);
const RATIO = /^(\d{1,6}(?:\.\d{1,6})?):(\d{1,6}(?:\.\d{1,6})?)$/;

export const takesFormats = takes.listOf(
  takes.oneOf(...IMAGE_FORMATS.map(({ name }) => name), 'jpg'),
);

export const takesImageTypes = takes.listOf(
  takes.textWhere(IMAGE_FORMATS.map(({ type }) => `"${type}"`).join(' or '), (text) =>
    IMAGE_FORMATS.some(({ type }) => type === usualType(text)),
  ),
);

export const takesResolution = takes.where<readonly [number, number]>(
  '[width, height], each a whole number of at least 1',
  takes.range(pixels, () => true).accepts,
);

export const takesSides = takes.where<{ width?: number; height?: number }>(
  'an object with width, height or both, each a whole number of at least 1',
  (argument) => {
    const sides = typeof argument === 'object' && argument !== null ? Object.entries(argument) : [];
    const isSide = ([name, length]: [string, unknown]): boolean =>
      (name === 'width' || name === 'height') && pixels.accepts(length);
    return sides.length > 0 && sides.every(isSide);
  },
);

export const takesRatio = takes.textWhere(
  'a ratio such as "16:9" or "1.91:1"',
  (text) => RATIO.test(text) && text.split(':').every((side) => Number(side) > 0),
);
