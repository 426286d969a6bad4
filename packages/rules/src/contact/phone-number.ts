import type { CountryCode } from 'libphonenumber-js/core';
import libraries from '../libraries.cjs';

type Library = ReturnType<typeof libraries.phoneNumbers>;

const LONGEST_TEXT = 64;
/** Digits, and what people and contact lists put between them. No letters, so no extension. */
const WRITTEN = /^(\(?\+)?[\d\p{Zs}\p{Pd}()./]+$/u;

let library: Library | undefined;
let callingCodes: ReadonlySet<string> | undefined;

export function loadPhoneLibrary(): Library {
  return (library ??= libraries.phoneNumbers());
}

/** Such as `+62`. The library's functions leave out codes of no country, such as `+800`. */
export function loadCallingCodes(): ReadonlySet<string> {
  if (callingCodes === undefined) {
    const metadata = libraries.phoneMetadata();
    const codes = Object.keys({ ...metadata.country_calling_codes, ...metadata.nonGeographic });
    callingCodes = new Set(codes.map((code) => `+${code}`));
  }
  return callingCodes;
}

export function isRegion(text: string): text is CountryCode {
  return /^[A-Z]{2}$/.test(text) && loadPhoneLibrary().isSupportedCountry(text);
}

/** The digits, after a `+` if the number was written with one. */
export function readPhone(value: unknown): string | undefined {
  if (typeof value !== 'string' || value.length > LONGEST_TEXT) return undefined;
  const match = WRITTEN.exec(value);
  const digits = value.replace(/\D/g, '');
  if (match === null || digits === '') return undefined;
  return match[1] === undefined ? digits : `+${digits}`;
}

/** A code has one to three digits, and none is the start of another. A code alone is no number. */
export function hasCallingCode(phone: string, codes: ReadonlySet<string>): boolean {
  return [2, 3, 4].some((end) => phone.length > end && codes.has(phone.slice(0, end)));
}
