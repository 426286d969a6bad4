import { compileCues, type CueFinder } from '../text/cue-finder.js';
import { startOfRun, tableOf } from '../text/runs.js';

/** Shorter values would be found by chance. */
export const SHORTEST = 6;
const LONGEST = 4096;
const DIGITS = /^\d+$/;
const CUE_LENGTH = 10;
const BASE64_CHAR = /[\w+/-]/;
const BASE64 = tableOf(BASE64_CHAR);
const LETTERS_AND_DIGITS = tableOf(/[A-Za-z\d]/);
/** A value with none of these has no variants, and its base64 has only letters and digits. */
const AWKWARD = /[\s+'">?~-\uffff]|^\d+-/;

export interface Match {
  start: number;
  end: number;
  entry: Entry;
}

interface Entry {
  readonly secret: string;
  /** The app or its environment named it, and no caller chose it. */
  readonly isCertain: boolean;
  /** How else it may be written, with no escape to tell by. */
  readonly variants: readonly string[];
  readonly shortest: number;
  /** The characters of its base64. */
  readonly alphabet: Uint8Array;
  /** Made when the first text could hold one. */
  base64: string[] | undefined;
}

/** Values that are known to be secret. */
export class SecretSet {
  /** No shorter text holds one of them. */
  shortest = Infinity;
  readonly #entries: Entry[] = [];
  #finder: CueFinder<Entry> | undefined;
  #length = 0;

  /** A `lasting` set is searched far more often than it changes, and so gets an automaton. */
  constructor(readonly kind: 'learned' | 'marked' | 'lasting') {}

  get size(): number {
    return this.#entries.length;
  }

  /** When it is full, a lasting set forgets its oldest value, and another takes no more. */
  add(secret: string, maxCount: number): void {
    const entries = this.#entries;
    if (secret.length < SHORTEST || secret.length > LONGEST) return;
    for (const entry of entries) if (entry.secret === secret) return;
    const isLasting = this.kind === 'lasting';
    if (isLasting && entries.length >= maxCount) entries.shift();
    if (!isLasting && (entries.length >= maxCount || this.#length > 256 * maxCount)) return;
    const isAwkward = AWKWARD.test(secret);
    const variants = isAwkward ? variantsOf(secret) : [];
    const shortest = variants.reduce((least, each) => Math.min(least, each.length), secret.length);
    entries.push({
      secret,
      isCertain: this.kind !== 'learned',
      variants,
      shortest,
      alphabet: isAwkward ? BASE64 : LETTERS_AND_DIGITS,
      base64: undefined,
    });
    this.#length += secret.length;
    this.shortest = Math.min(this.shortest, shortest);
    this.#finder = undefined;
  }

  /** The places of `text` that hold one of the values. */
  search(text: string): Match[] {
    const found: Match[] = [];
    for (const entry of this.kind === 'lasting' ? this.#likelyIn(text) : this.#entries) {
      const { secret } = entry;
      if (text.length < entry.shortest) continue;
      searchAsIs(text, secret, entry, found);
      for (const form of entry.variants) searchAsIs(text, form, entry, found);
      const from = startOfRun(text, entry.alphabet, Math.floor((4 * secret.length) / 3) - 2);
      if (from === -1) continue;
      entry.base64 ??= inBase64(secret);
      for (const form of entry.base64) searchBase64(text, from, form, entry, found);
    }
    return found;
  }

  /** Where the start of a value stands at the end of a cut text, or its length if none does. */
  startOfCutValue(text: string): number {
    let start = text.length;
    for (const { secret } of this.#entries) {
      const lead = secret.slice(0, 4);
      let at = text.indexOf(lead, text.length - secret.length + 1);
      while (at !== -1 && !secret.startsWith(text.slice(at))) at = text.indexOf(lead, at + 1);
      if (at !== -1) start = Math.min(start, at);
    }
    return start;
  }

  #likelyIn(text: string): Iterable<Entry> {
    this.#finder ??= compileCues(
      this.#entries.flatMap((entry) =>
        [entry.secret, ...entry.variants, ...(entry.base64 ??= inBase64(entry.secret))].map(
          (form) => {
            return { text: form.slice(0, CUE_LENGTH), atWordStart: false, meaning: entry };
          },
        ),
      ),
    );
    const { meanings } = this.#finder(text);
    return meanings.length < 2 ? meanings : new Set(meanings);
  }
}

function variantsOf(secret: string): readonly string[] {
  const variants = [
    // A form writes a space as `+`, and a reader of forms takes `+` for a space.
    secret.replaceAll(' ', '+'),
    secret.replaceAll('+', ' '),
    // SQL and CSV double their quotes.
    secret.replaceAll("'", "''"),
    secret.replaceAll('"', '""'),
    // Apps tidy what was typed.
    secret.trim(),
    /^[\d -]+$/.test(secret) ? secret.replace(/\D/g, '') : secret,
  ];
  return [...new Set(variants)].filter((each) => each !== secret && each.length >= SHORTEST);
}

function searchAsIs(text: string, form: string, entry: Entry, found: Match[]): void {
  let last: Match | undefined;
  for (let start = 0; (start = text.indexOf(form, start)) !== -1; start += form.length) {
    const end = start + form.length;
    if (last?.end === start) last.end = end;
    else if (!isInNumber(text, start, end)) found.push((last = { start, end, entry }));
  }
}

function isInNumber(text: string, start: number, end: number): boolean {
  const isDigit = (at: number): boolean => text.charCodeAt(at) >= 48 && text.charCodeAt(at) <= 57;
  return (isDigit(start - 1) || isDigit(end)) && DIGITS.test(text.slice(start, end));
}

/** It takes the whole run, since the characters at both edges hold a part of the value. */
function searchBase64(
  text: string,
  from: number,
  form: string,
  entry: Entry,
  found: Match[],
): void {
  for (let at, end = 0; (at = text.indexOf(form, Math.max(from, end))) !== -1;) {
    let start = at;
    while (start > Math.max(end, at - 256) && BASE64_CHAR.test(text[start - 1]!)) start--;
    end = at + form.length;
    while (end < at + form.length + 256 && BASE64_CHAR.test(text.charAt(end))) end++;
    for (let pads = 0; pads < 2 && text[end] === '='; pads++) end++;
    found.push({ start, end, entry });
  }
}

/** The characters that depend on the value alone, for each of its three places in a group. */
function inBase64(secret: string): string[] {
  const bytes = Buffer.from(`..${secret}`);
  const forms: string[] = [];
  for (let lead = 0; lead < 3; lead++) {
    const end = Math.floor((4 * (bytes.length - 2 + lead)) / 3);
    const form = bytes.toString('base64', 2 - lead).slice(lead && lead + 1, end);
    forms.push(form);
    if (/[+/]/.test(form)) forms.push(form.replaceAll('+', '-').replaceAll('/', '_'));
  }
  return forms;
}
