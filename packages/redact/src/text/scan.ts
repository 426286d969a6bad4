import { CUT_CARD_NUMBER } from '../patterns/card-number.js';
import { matchAt, testAt, type ValuePattern } from '../patterns/value-pattern.js';
import { CLUE, type LeadHits } from '../rules.js';
import { backslashes, type Escaping } from './encodings.js';
import { JsonReader } from './json-reader.js';
import { endOfString } from './json-tokens.js';
import { KeyReader } from './key-reader.js';
import { callsSignIn, leadsOf } from './leads.js';
import type { Passage } from './passage.js';
import { maskXmlRpc } from './xml.js';

const JSON_START = /\{\s{0,256}"|\[\s{0,256}(?:["[{\d-]|true|false|null)/g;
/** It may hide the stem of a key. */
const ESCAPED_LETTER = /%(?:25)*[4-7c-f]|\\[ux]/iy;
/** How far before a cut the start of a secret is looked for. */
const CUT_REACH = 512;

/**
 * Finds the secrets of a passage. The format is never taken on trust: whatever is right JSON is
 * read as JSON, and the rest by its keys, its escapes and the shapes of its values.
 */
export function scan(passage: Passage, known?: LeadHits): void {
  const { text, job } = passage;
  if (text[0] === '"' && endOfString(text, 0) === text.trimEnd().length) {
    return passage.descend(1, text.trimEnd().length - 1, backslashes);
  }
  const hits = known ?? leadsOf(job.rules, text);
  if (hits.meanings.includes(CLUE)) {
    job.hasJwk ||= /"(?:kty|crv)"/.test(text);
    job.thorough ||= job.hasJwk || (text.includes('"method"') && callsSignIn(text));
    maskXmlRpc(passage);
  }
  if (hits.starts.length > 0 || job.thorough) new Scanner(passage, hits).run();
  if (passage.cut) dropCutSecrets(passage);
}

class Scanner {
  readonly #passage: Passage;
  readonly #hits: LeadHits;
  #nextHit = 0;
  #keys: KeyReader | undefined;
  /** How far each pattern and escaping has looked. */
  #doneUpTo: Map<ValuePattern | Escaping, number> | undefined;

  constructor(passage: Passage, hits: LeadHits) {
    this.#passage = passage;
    this.#hits = hits;
  }

  run(): void {
    const { text, job } = this.#passage;
    let textStart = 0;
    let from = 0;
    while (this.#nextHit < this.#hits.starts.length || job.thorough) {
      const start = matchAt(JSON_START, text, from)?.index;
      if (start === undefined) break;
      this.#followHits(start);
      const json = new JsonReader(this.#passage, start, this.#hits, this.#nextHit);
      if (json.read()) {
        this.#findUserPatterns(textStart, start);
        textStart = json.position;
        while ((this.#hits.starts[this.#nextHit] ?? Infinity) < textStart) this.#nextHit++;
      }
      from = Math.max(json.position, start + 1);
    }
    this.#followHits(text.length);
    this.#keys?.finish();
    this.#findUserPatterns(textStart, text.length);
  }

  #followHits(end: number): void {
    const { starts, meanings } = this.#hits;
    for (; this.#nextHit < starts.length && starts[this.#nextHit]! < end; this.#nextHit++) {
      const at = starts[this.#nextHit]!;
      const meaning = meanings[this.#nextHit]!;
      if (meaning.kind === 'key') this.#keyReader().read(at);
      else if (meaning.kind === 'pattern') this.#tryPattern(meaning.pattern, at);
      else if (meaning.kind === 'escape') this.#tryEscape(meaning.escaping, at);
    }
  }

  #keyReader(): KeyReader {
    return (this.#keys ??= new KeyReader(this.#passage));
  }

  #tryPattern(pattern: ValuePattern, at: number): void {
    const passage = this.#passage;
    const { text } = passage;
    if (at < (this.#doneUpTo?.get(pattern) ?? 0)) return;
    const finding = pattern.find(text, at, passage.cut);
    if (finding !== undefined) {
      for (const [start, end] of finding.secrets) {
        if (finding.replacement) passage.edits.push({ start, end, mask: finding.replacement });
        else
          passage.mask(start, end, {
            unfollowed: pattern.unfollowed?.test(text.slice(start, end)),
          });
      }
      if (pattern.opaque) this.#keyReader().skipTo(finding.end);
      (this.#doneUpTo ??= new Map()).set(pattern, finding.end);
    }
    if (passage.cut && pattern.cutOff && text.length - at <= CUT_REACH) {
      const fragment = matchAt(pattern.cutOff, text, at)?.at(-1);
      if (fragment) passage.dropFrom(text.length - fragment.length);
    }
  }

  #tryEscape(escaping: Escaping, at: number): void {
    const { text } = this.#passage;
    if (!testAt(escaping.starts, text, at)) return;
    if (testAt(ESCAPED_LETTER, text, at)) this.#keyReader().read(at);

    const done = this.#doneUpTo?.get(escaping) ?? 0;
    if (at < done) return;
    let start = at;
    let end = at + 1;
    while (start > done && !escaping.stopsLeft(text, start - 1)) start--;
    while (end < text.length && !escaping.stopsRight(text, end)) end++;
    (this.#doneUpTo ??= new Map()).set(escaping, end);
    if (text.slice(start, end).search(escaping.escape) !== -1) {
      this.#passage.descend(start, end, escaping);
    }
  }

  #findUserPatterns(start: number, end: number): void {
    const passage = this.#passage;
    for (const pattern of passage.job.rules.userPatterns) {
      for (const { indices } of passage.text.slice(start, end).matchAll(pattern)) {
        const [from, to] = indices!.groups?.secret ?? indices![0]!;
        if (to > from) passage.mask(start + from, start + to, { unfollowed: true });
      }
    }
  }
}

/** A value that only its shape gives away cannot be known by its start, so the cut moves back. */
function dropCutSecrets(passage: Passage): void {
  const { text, job } = passage;
  const tail = text.slice(-32);
  const card = CUT_CARD_NUMBER.exec(tail)?.[0];
  if (card !== undefined) passage.dropFrom(text.length - card.length);
  if (job.rules.userPatterns.length > 0) {
    const word = /(?:[\d+(][\d .()-]*|[^\s"'<>,&=]*)$/.exec(text.slice(-128))![0];
    if (word !== '') passage.dropFrom(text.length - word.length);
  }
}
