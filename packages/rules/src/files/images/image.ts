import { oncePerFile } from '../any-file.js';
import { withContent } from '../content.js';
import { signatureOf } from '../signature.js';
import { outlineBmp } from './bmp.js';
import { outlineGif } from './gif.js';
import { outlineHeif } from './heif.js';
import { outlineJpeg } from './jpeg.js';
import type { Outliner } from './outline.js';
import { outlinePng } from './png.js';
import { outlineTiff } from './tiff.js';
import { outlineWebp } from './webp.js';

export interface ImageFormat {
  name: string;
  type: string;
  extensions: readonly string[];
  outline: Outliner;
}

/** Its size is as it is shown, after any rotation. */
export interface Image {
  format: ImageFormat;
  width: number;
  height: number;
}

/** SVG is left out: it can carry scripts, and has no size in pixels. */
export const IMAGE_FORMATS = [
  { name: 'png', type: 'image/png', extensions: ['png', 'apng'], outline: outlinePng },
  {
    name: 'jpeg',
    type: 'image/jpeg',
    extensions: ['jpg', 'jpeg', 'jpe', 'jfif'],
    outline: outlineJpeg,
  },
  { name: 'gif', type: 'image/gif', extensions: ['gif'], outline: outlineGif },
  { name: 'webp', type: 'image/webp', extensions: ['webp'], outline: outlineWebp },
  { name: 'avif', type: 'image/avif', extensions: ['avif'], outline: outlineHeif },
  { name: 'heic', type: 'image/heic', extensions: ['heic', 'heif', 'hif'], outline: outlineHeif },
  { name: 'bmp', type: 'image/bmp', extensions: ['bmp'], outline: outlineBmp },
  { name: 'tiff', type: 'image/tiff', extensions: ['tif', 'tiff'], outline: outlineTiff },
] as const satisfies readonly ImageFormat[];

/** `undefined` for anything but a whole image in one of those formats. */
export const imageOf = oncePerFile(async (file): Promise<Image | undefined> => {
  const { type } = await signatureOf(file);
  const format = IMAGE_FORMATS.find((each) => each.type === type);
  const outline = format && (await withContent(file, format.outline));
  const size = outline && (await measure(outline.sizeBytes));
  if (!format || !outline || !size) return undefined;
  const [width, height] = outline.isTurned ? [size.height, size.width] : [size.width, size.height];
  return { format, width, height };
});

async function measure(bytes: Buffer): Promise<{ width: number; height: number } | undefined> {
  const { imageMeta } = await import('image-meta');
  try {
    const { type, width, height } = imageMeta(bytes);
    // Where its reader for one format declines, it tries the others, and finds "<svg " anywhere.
    const isKnown = IMAGE_FORMATS.some(({ extensions }) => extensions.some((end) => end === type));
    return isKnown && width > 0 && height > 0 ? { width, height } : undefined;
  } catch {
    // It reads from memory, so whatever it throws is about the bytes.
    return undefined;
  }
}
