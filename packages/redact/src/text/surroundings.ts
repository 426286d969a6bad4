import type { Key } from './key-finder.js';
import type { Passage } from './passage.js';
import type { Setting } from './value-extent.js';

const BRACKETS = ['()', '[]', '{}', '""', "''"];

/** Answers what stands before a key, without reading the same text again for each one. */
export class Surroundings {
  readonly #passage: Passage;
  #firstOpeners: number[] | undefined;
  #readUpTo = 0;
  #inLink = false;

  constructor(passage: Passage) {
    this.#passage = passage;
  }

  /** Whether the key is a parameter of a URL's query or fragment. */
  inQuery(key: Key): boolean {
    const { text, syntax } = this.#passage;
    if (key.form !== 'bare' || key.separator !== '=') return false;
    if (key.start === 0) return syntax === 'query';
    return '?&#;'.includes(text[key.start - 1]!) && (syntax === 'query' || this.#isLink(key.start));
  }

  settingOf(key: Key): Setting {
    const { text } = this.#passage;
    this.#firstOpeners ??= BRACKETS.map((pair) => text.indexOf(pair[0]!));
    const closers = this.#firstOpeners
      .map((opener, index) => (opener !== -1 && opener <= key.start ? BRACKETS[index]![1] : ''))
      .join('');
    return { separator: key.separator, place: this.#placeOf(key), closers };
  }

  /** How far the key stands from the start of its line. */
  indentOf(key: Key): number {
    const line = this.#passage.text.slice(Math.max(0, key.start - 256), key.start);
    return /^[ \t-]*/.exec(line.slice(line.lastIndexOf('\n') + 1))![0].length;
  }

  #placeOf(key: Key): Setting['place'] {
    const { text, syntax } = this.#passage;
    if (key.form === 'flag') return 'sentence';
    if (key.form === 'quoted') return 'line';
    if (syntax !== 'text') return 'fields';
    if (this.inQuery(key)) return 'link';
    const isTight = key.after === key.end + 1;
    const afterWord = /[^\s,;] $/.test(text.slice(Math.max(0, key.start - 2), key.start));
    return isTight && afterWord ? 'sentence' : 'line';
  }

  #isLink(position: number): boolean {
    const { text } = this.#passage;
    for (; this.#readUpTo < position; this.#readUpTo++) {
      const char = text[this.#readUpTo]!;
      if (char === '?' || char === '#') this.#inLink = true;
      else if (char <= ' ' || char === '"') this.#inLink = false;
    }
    return this.#inLink;
  }
}
