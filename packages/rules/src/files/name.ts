import { takes } from '../argument.js';
import type { Rule } from '../rule.js';
import { FILE_VARIANTS, fileTest, type AnyFile } from './any-file.js';

/** Four times what file systems allow. It bounds the work of normalizing, and of a slow pattern. */
export const LONGEST_NAME = 1024;

/** In NFC, since macOS sends é as two characters. `undefined` if it is too long to look at. */
export function nameOf({ name }: AnyFile): string | undefined {
  return name.length > LONGEST_NAME ? undefined : name.normalize();
}

/** `extensions` are in lower case, without their first dot. */
export function hasExtension(file: AnyFile, extensions: readonly string[]): boolean {
  const name = nameOf(file)?.toLowerCase();
  // Some programs would save "a.php\0.pdf" as "a.php".
  if (name === undefined || name.includes('\0')) return false;
  return extensions.some((each) => name.length > each.length + 1 && name.endsWith(`.${each}`));
}

function isPattern(source: string): boolean {
  try {
    new RegExp(source, 'u');
    return true;
  } catch {
    return false;
  }
}

export function namePatternRule(code: string): Rule<string> {
  return {
    code,
    about: `The name, in NFC, matches. Letter case counts; a name of over ${LONGEST_NAME} characters fails`,
    takes: takes.textWhere('a regular expression that is valid with the u flag', isPattern),
    message: {
      en: '{field} must have a file name that matches {pattern}.',
      id: 'Nama berkas {field} harus sesuai dengan pola {pattern}.',
    },
    variants: FILE_VARIANTS,
    compile(pattern) {
      const shape = new RegExp(pattern, 'u');
      const matches = (name?: string): boolean => name !== undefined && shape.test(name);
      return fileTest((file) => matches(nameOf(file)), { pattern });
    },
  };
}
