import { IF_RANDOM } from '../judge/keys.js';
import { isValueKey, NAME_KEYS, startsLogin } from '../judge/pairs.js';
import { isSecretHere } from '../judge/values.js';
import { matchAt, testAt } from '../patterns/value-pattern.js';
import { REASON } from '../vocabulary/prose.js';
import { backslashes, decode, decodeKey, percents } from './encodings.js';
import { GraphQlVariables } from './graphql.js';
import { keysAt, wordAround, type Key, type Word } from './key-finder.js';
import { partEnd } from './multipart.js';
import type { Passage } from './passage.js';
import { Surroundings } from './surroundings.js';
import { blockExtent, valueExtent, type Extent } from './value-extent.js';
import { elementExtents, maskElement } from './xml.js';

const SPACES = /[ \t]*/y;
const SPACE_BEFORE_OPENER = /\s*(?=["'{[])/y;

const NAMED_BY = new RegExp(
  String.raw`(?:${NAME_KEYS})["']?\s{0,8}[:=>]\s{0,8}(?:["']([^"'<>\n]{0,64}))?$`,
  'i',
);
const NAME_END = /[^"'<>&,\r\n]{0,64}/y;
const ENCLOSING_TAG = /<([\w:.-]+)\s[^<>]*$/;
/** What separates one name-and-value pair from the next, in braces, YAML, tags and elements. */
const NEXT_PAIR = /[{}]|\n\s{0,64}- |["']\s{0,8}\/?>|<\/[^<>]{0,64}>\s{0,256}<\//;
/** HTML leaves these unclosed. */
const VOID_ELEMENT = /^(?:input|meta)$/i;
const PART_CONTENT = /["']?(?:\r?\n[\w-]{1,64}:.{0,256}){0,4}\r?\n\r?\n/y;
/** In a property list, the element after `<key>…</key>` is its value. */
const PLIST_VALUE = /<\/key>\s{0,256}<(string|data|integer|array|dict)(?=>)/y;
const WEAK_VALUE = /[ \t]{0,8}["']?([\w+/~%-](?:[\w+/.~:%-]*[\w+/~%-])?={0,2})/dy;
const WEAK_CONTENT = />\s{0,64}([\w+/.~:=-]+)/dy;
const PAIR_REACH = 4096;

/** Masks the values of secret keys in text of any syntax, right or faulty. */
export class KeyReader {
  readonly #passage: Passage;
  readonly #surroundings: Surroundings;
  readonly #graphQl: GraphQlVariables;
  #wordEnd = 0;
  #maskedUpTo = 0;
  #certain = true;
  /** Where the last value of a weak key ends, masked or not. */
  #weakEnd = 0;
  /** Where the last masked key ends. One in quotes may only seem a key, and hold a real one. */
  #keyEnd = 0;
  /** The last cue inside a value that may have run over the next key. */
  #overrun: number | undefined;
  /** The half of a name-and-value pair that waits for the other. */
  #pairName: (Word & { name: string }) | undefined;
  #pairValue: Key | undefined;

  constructor(passage: Passage) {
    this.#passage = passage;
    this.#surroundings = new Surroundings(passage);
    this.#graphQl = new GraphQlVariables(passage);
  }

  /** Looks at the word around a cue. Give the cues in order. */
  read(at: number): void {
    if (at >= this.#maskedUpTo) this.#readOverrun();
    if (at < this.#maskedUpTo && at >= this.#keyEnd) {
      if (!this.#certain) this.#overrun = at;
    } else if (at >= this.#wordEnd) {
      this.#readWord(wordAround(this.#passage.text, at));
    }
  }

  /** Tells it that all before `end` is masked. */
  skipTo(end: number, certain = true): void {
    if (end <= this.#maskedUpTo) return;
    this.#maskedUpTo = end;
    this.#certain = certain;
  }

  finish(): void {
    this.#readOverrun();
    const { cut, text } = this.#passage;
    const value = this.#pairValue;
    if (!cut || value === undefined) return;
    // The pair's name may lie past the cut, which therefore moves back before the value.
    const extents = this.#extentsOf(value, value.after);
    const last = extents.at(-1)!;
    const hasChildren = last.kind === 'element' && /^\s*<\w/.test(text.slice(last.start, last.end));
    if (last.kind === 'bracketed' || hasChildren) return;
    if (this.#adjoins(last.end, text.length)) this.#passage.dropFrom(extents[0]!.start);
  }

  #readOverrun(): void {
    const at = this.#overrun;
    this.#overrun = undefined;
    if (at !== undefined) this.#readWord(wordAround(this.#passage.text, at));
  }

  #readWord(word: Word): void {
    const { text, job } = this.#passage;
    this.#wordEnd = word.end;
    const keys = keysAt(text, word).filter(({ end }) => end !== this.#keyEnd);
    const secret = keys.find((key) =>
      key.form === 'phrase'
        ? job.rules.keys.endsInSecretName(key.name)
        : job.rules.keys.isSecret(key.name, this.#surroundings.inQuery(key)) ||
          startsLogin(key.name, text, key.end) ||
          (job.isCodeGrant && key.name === 'code'),
    );
    if (secret !== undefined) {
      const isInProse = secret.separator === ':' && secret.form !== 'quoted';
      if (isInProse && testAt(REASON, text, secret.after)) return;
      const start = this.#graphQl.valueStart(secret);
      if (start !== undefined) this.#mask(secret, secret.name, this.#extentsOf(secret, start));
      return;
    }
    for (const key of keys) if (key.form !== 'phrase' && this.#readWeak(key)) return;
    const value = keys.find((key) => key.form !== 'phrase' && isValueKey(key.name));
    if (value === undefined) this.#readPairName(word);
    else this.#readPairValue(value);
  }

  /** Masks the value of a key that is not secret by itself, if the value or the place makes it so. */
  #readWeak({ name, after, form, separator }: Key): boolean {
    const passage = this.#passage;
    const { text, job, syntax } = passage;
    const verdict = job.rules.keys.verdict(name);
    if ((verdict & IF_RANDOM) === 0 || after < this.#weakEnd) return false;
    const found = matchAt(form === 'element' ? WEAK_CONTENT : WEAK_VALUE, text, after);
    if (found === null) return false;
    const [start, end] = found.indices![1]!;
    this.#weakEnd = end;
    const encoding = syntax === 'text' ? undefined : percents;
    const value = found[1]!.includes('%') ? decode(found[1]!, percents) : found[1]!;
    const isCut = passage.cut && end === text.length;
    // In a sentence, what follows "code:" is a word or a status.
    const signsIn =
      form === 'bare' && separator === ':' && start === after + 1 && found[0][0] !== '"'
        ? undefined
        : job.signsIn;
    if (!isCut && !isSecretHere(verdict, name, value, signsIn)) return false;
    if (/^key$/i.test(name) && job.hasBucket()) return false;
    passage.mask(start, end, { key: name, encoding });
    this.skipTo(end);
    return true;
  }

  #readPairValue(key: Key): void {
    const name = this.#pairName;
    this.#pairName = undefined;
    if (name !== undefined && this.#adjoins(name.end, key.start)) {
      this.#mask(key, name.name, this.#extentsOf(key, key.after));
    } else {
      this.#pairValue = key;
    }
  }

  #readPairName(word: Word): void {
    const { text, job } = this.#passage;
    const before = text.slice(Math.max(0, word.start - 96), word.start);
    const namedBy = NAMED_BY.exec(before);
    if (namedBy === null) return;
    const lead = namedBy[1];
    const end = word.end + (lead === undefined ? 0 : matchAt(NAME_END, text, word.end)![0].length);
    const name = decodeKey(text.slice(word.start - (lead?.length ?? 0), end));
    if (!job.rules.keys.isSecret(name)) return;

    this.#pairName = { start: word.start, end, name };
    const value = this.#pairValue;
    this.#pairValue = undefined;
    const extents = value && this.#extentsOf(value, value.after);
    if (extents && this.#adjoins(extents.at(-1)!.end, word.start)) this.#mask(value, name, extents);

    // `<field name="password">…</field>`, and a part of a multipart body that is quoted elsewhere.
    const tag = ENCLOSING_TAG.exec(before);
    const listed = matchAt(PLIST_VALUE, text, end);
    if (listed !== null) {
      this.#maskRestOf(listed[1]!, end + listed[0].length, name);
    } else if (tag !== null && lead !== undefined && !VOID_ELEMENT.test(tag[1]!)) {
      this.#maskRestOf(tag[1]!, end + 1, name);
    } else if (/form-data;/i.test(before) && testAt(PART_CONTENT, text, end)) {
      const start = PART_CONTENT.lastIndex;
      const stop = partEnd(text, word.start, start);
      this.#passage.mask(start, stop, { key: name });
      this.skipTo(stop);
    }
  }

  #maskRestOf(element: string, from: number, name: string): void {
    const rest = elementExtents(this.#passage.text, element, from);
    maskElement(this.#passage, rest, name);
    this.skipTo(rest.at(-1)!.end);
  }

  #adjoins(from: number, to: number): boolean {
    return to - from < PAIR_REACH && !NEXT_PAIR.test(this.#passage.text.slice(from, to));
  }

  #extentsOf(key: Key, after: number): Extent[] {
    const { text, syntax } = this.#passage;
    if (key.form === 'element') return elementExtents(text, text.slice(key.start, key.end), after);

    const setting = this.#surroundings.settingOf(key);
    if (setting.place === 'link' || (syntax !== 'text' && key.separator === '=')) {
      return [valueExtent(text, after, setting)];
    }
    if (key.form === 'quoted') return [valueExtent(text, skip(/\s*/y, text, after), setting)];
    const start = skip(SPACE_BEFORE_OPENER, text, skip(SPACES, text, after));
    const block = blockExtent(text, start, this.#surroundings.indentOf(key));
    return [block ?? valueExtent(text, start, setting)];
  }

  #mask(key: Key, name: string, extents: Extent[]): void {
    const passage = this.#passage;
    const { start, end, kind, certain } = extents.at(-1)!;
    if (key.form === 'element') {
      maskElement(passage, extents, name);
    } else if (kind === 'quoted') {
      passage.maskValue(start, end, { key: name, encoding: backslashes });
    } else if (end > start) {
      const isMember = key.form === 'quoted' && key.separator === ':';
      const { place } = this.#surroundings.settingOf(key);
      passage.maskValue(start, end, {
        key: name,
        quote: isMember ? passage.text[key.end] : '',
        encoding: place === 'fields' || place === 'link' ? percents : undefined,
        opaque: kind === 'bracketed' && !passage.text.startsWith('[REDACTED', start),
      });
    }
    if (end >= this.#keyEnd) this.#keyEnd = key.end;
    this.skipTo(end, certain);
  }
}

function skip(regex: RegExp, text: string, at: number): number {
  return testAt(regex, text, at) ? regex.lastIndex : at;
}
