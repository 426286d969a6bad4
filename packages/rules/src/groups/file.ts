import { takes } from '../argument.js';
import { contentTest, FILE_VARIANTS, fileTest } from '../files/any-file.js';
import { withContent } from '../files/content.js';
import { usualType } from '../files/media-type.js';
import { hasExtension, LONGEST_NAME, nameOf, namePatternRule } from '../files/name.js';
import { maxSizeRule, minSizeRule } from '../files/size.js';
import { hasNullCharacter } from '../files/text.js';
import { isOfType } from '../files/types-of.js';
import { defineRule, type RuleGroup } from '../rule.js';

const EXTENSION = /^\.?[\p{L}\p{N}_+-]+(?:\.[\p{L}\p{N}_+-]+)*$/u;
const MEDIA_TYPE = /^(?:[a-z]+\/\w[\w.+-]*|(?:image|audio|video|font|text)\/\*)$/i;

export const fileRules = {
  extension: defineRule({
    code: 'VAL-FIL-001',
    about: 'The name ends in one of these, in any letter case. The content is not read',
    takes: takes.listOf(
      takes.textWhere('an extension such as "pdf" or ".tar.gz"', (text) => EXTENSION.test(text)),
    ),
    message: {
      en: '{field} must have one of these extensions: {allowed}.',
      id: '{field} harus memiliki salah satu ekstensi berikut: {allowed}.',
    },
    variants: FILE_VARIANTS,
    compile(list) {
      const allowed = list.map((each) => each.replace(/^\./, '').toLowerCase());
      return fileTest((file) => hasExtension(file, allowed), { allowed });
    },
  }),
  maxSize: maxSizeRule('VAL-FIL-002'),
  minSize: minSizeRule('VAL-FIL-003'),
  mimeType: defineRule({
    code: 'VAL-FIL-004',
    about:
      'By the signature in the first 64 KB where the format has one, else as declared. A text type needs text, and goes by its extension if the declared type is vague, as `application/vnd.ms-excel` is for CSV. `image/*` leaves out SVG, which can carry scripts',
    takes: takes.listOf(
      takes.textWhere(
        'a media type such as "application/pdf", or one of "image/*", "audio/*", "video/*", "font/*" and "text/*"',
        (text) => MEDIA_TYPE.test(text),
      ),
    ),
    message: {
      en: '{field} must be a file of one of these types: {allowed}.',
      id: '{field} harus berupa berkas dengan salah satu jenis berikut: {allowed}.',
    },
    variants: FILE_VARIANTS,
    compile(allowed) {
      const wanted = allowed.map(usualType);
      return contentTest((file) => isOfType(file, wanted), { allowed });
    },
  }),
  namePattern: namePatternRule('VAL-FIL-005'),
  maxNameLength: defineRule({
    code: 'VAL-FIL-006',
    about: 'At most this many code points in NFC, with the extension',
    takes: takes.where<number>(
      `a whole number from 1 to ${LONGEST_NAME}`,
      (limit) => takes.count(1).accepts(limit) && limit <= LONGEST_NAME,
    ),
    message: {
      en: '{field} must have a file name of at most {limit} {limit|character|characters}.',
      id: 'Nama berkas {field} maksimal {limit} karakter.',
    },
    variants: FILE_VARIANTS,
    compile(limit) {
      const fits = (name?: string): boolean => name !== undefined && [...name].length <= limit;
      return fileTest((file) => fits(nameOf(file)), { limit });
    },
  }),
  noNullBytes: defineRule({
    code: 'VAL-FIL-007',
    about:
      'For text files: no null character in the name or anywhere in the content. UTF-16 passes if it has a byte-order mark',
    takes: takes.flag,
    message: {
      en: '{field} must be a text file without null bytes, such as one saved as UTF-8.',
      id: '{field} harus berupa berkas teks tanpa byte null, misalnya yang disimpan sebagai UTF-8.',
    },
    variants: {
      ...FILE_VARIANTS,
      name: {
        en: '{field} must have a file name without null bytes.',
        id: 'Nama berkas {field} tidak boleh mengandung byte null.',
      },
    },
    compile: () =>
      contentTest(async (file, { signal }) => {
        if (file.name.includes('\0')) return { variant: 'name' };
        return !(await withContent(file, (content) => hasNullCharacter(content, signal)));
      }),
  }),
} satisfies RuleGroup;
