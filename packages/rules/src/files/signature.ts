import { oncePerFile } from './any-file.js';
import { withContent, type Content } from './content.js';
import { usualType } from './media-type.js';
import { officeTypeOf } from './office.js';
import { textOf } from './text.js';

/** What a file's own bytes say it is. */
export interface Signature {
  /** `undefined` if they have no known signature. */
  type: string | undefined;
  /** The header, if it is text. */
  text?: string;
}

/** Any other signature in a text is chance: a table that starts with "BMI" is no bitmap. */
const WRITTEN_AS_TEXT = new Set([
  'application/eps',
  'application/pdf',
  'application/pgp-encrypted',
  'application/postscript',
  'application/rtf',
  'application/x-ms-regedit',
  'text/calendar',
  'text/vcard',
  'text/vtt',
]);
const TIFF = /^(?:49492a00|4d4d002a)/;

export const signatureOf = oncePerFile((file) => withContent(file, readSignature));

async function readSignature(content: Content): Promise<Signature> {
  const type = await typeOfHeader(content.header);
  const text = textOf(content.header);
  if (text === undefined) {
    const office = type === 'application/zip' ? await officeTypeOf(content) : undefined;
    return { type: office ?? type };
  }
  return { type: WRITTEN_AS_TEXT.has(type ?? '') ? type : undefined, text };
}

async function typeOfHeader(header: Buffer): Promise<string | undefined> {
  const { fileTypeFromBuffer } = await import('file-type');
  // It reads from memory, so whatever it throws is about the bytes.
  const found = await fileTypeFromBuffer(header).catch(() => undefined);
  if (found !== undefined) return usualType(found.mime);
  // It gives up on a TIFF whose directory lies past the header, as most do.
  return TIFF.test(header.toString('hex', 0, 4)) ? 'image/tiff' : undefined;
}
