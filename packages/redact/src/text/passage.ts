import { learn } from '../follow/learn.js';
import { cannotBeSecret } from '../judge/values.js';
import type { Rules } from '../rules.js';
import { decode, offsetMapper, withoutHalfEscape, type Encoding } from './encodings.js';

/** A stretch of text, and what takes its place. */
export interface Edit {
  start: number;
  end: number;
  mask: string;
}

/** In a form or a URL, only `&` ends a value. Elsewhere the text around the key decides. */
export type Syntax = 'text' | 'form' | 'query';

/** What the caller knows of a text. */
export interface TextDetails {
  contentType?: string | undefined;
  syntax?: Syntax;
  cut?: boolean;
  path?: string;
  /** The key of an object, into which no value that a caller chose is followed. */
  isKey?: boolean;
  /** It has been masked before, so only followed values are looked for. */
  isMasked?: boolean;
}

/** What the passages of one text share. */
export interface Job {
  readonly rules: Rules;
  scan(passage: Passage): void;
  /** Characters that may still be decoded and scanned again. This keeps the time linear. */
  budget: number;
  /** GraphQL variables that are passed to a secret argument. */
  secretVariables: Set<string> | undefined;
  /** It holds an OAuth token request, which repeats the `code` of a redirect's query. */
  readonly isCodeGrant: boolean;
  /** It holds a JSON Web Key. */
  hasJwk: boolean;
  /** It was sent to a route or an RPC method that is about signing in. */
  signsIn(this: void): boolean;
  /** It names a bucket, so a `key` is that of an object. */
  hasBucket(): boolean;
  /** Look at every JSON key and string, not only at those with a cue. */
  thorough: boolean;
}

export interface MaskDetails {
  key?: string;
  /** Goes around the mask, where a bare word would break the syntax. */
  quote?: string;
  /** How the secret is written, so that a censor sees the same value in every format. */
  encoding?: Encoding;
  /** A list, an object or a cut value: the censor gets no text. */
  opaque?: boolean;
  /** It is masked as a precaution, and may be shown elsewhere. */
  unfollowed?: boolean;
}

const MAX_DEPTH = 12;

/** A text, or a decoded part of one, and the edits that the scanners find for it. */
export class Passage {
  readonly edits: Edit[] = [];

  constructor(
    readonly job: Job,
    readonly text: string,
    /** More followed, so a secret may stop short of its end. */
    readonly cut: boolean,
    readonly syntax: Syntax = 'text',
    readonly depth = 0,
  ) {}

  mask(start: number, end: number, details: MaskDetails = {}): void {
    const { key, quote = '', encoding } = details;
    const opaque = details.opaque || (this.cut && end >= this.text.length);
    const written = opaque ? '' : this.text.slice(start, end);
    const { rules } = this.job;
    const secret = encoding ? decode(written, encoding) : written;
    if (rules.follows && !details.unfollowed) learn(secret, key);
    const mask = rules.censor(secret, key);
    this.edits.push({ start, end, mask: quote + (encoding?.encode(mask) ?? mask) + quote });
  }

  /** Like `mask`, for the value of a secret key, which may be a mere flag or a blank. */
  maskValue(start: number, end: number, details: MaskDetails): void {
    const isWhole = end - start <= 40 && !(this.cut && end >= this.text.length);
    if (!isWhole || !cannotBeSecret(this.text.slice(start, end).trim()))
      this.mask(start, end, details);
  }

  /** Moves the cut back to `start`, for what may or may not be the start of a secret. */
  dropFrom(start: number): void {
    this.edits.push({ start, end: this.text.length, mask: '' });
  }

  /** Scans a stretch as a text of its own, after decoding it. Returns the edits, unrecorded. */
  inspect(start: number, end: number, encoding: Encoding | undefined, cut: boolean): Edit[] {
    const { job } = this;
    const written = this.text.slice(start, end);
    job.budget -= written.length;
    if (job.budget < 0 || this.depth >= MAX_DEPTH) {
      const mask = job.rules.censor('', undefined);
      return [{ start, end, mask: encoding?.encode(mask) ?? mask }];
    }
    const decoded = encoding ? decode(written, encoding) : written;
    const text = cut ? withoutHalfEscape(decoded) : decoded;
    const inner = new Passage(job, text, cut, 'text', this.depth + 1);
    job.scan(inner);
    if (inner.edits.length === 0) return inner.edits;

    const toOuter = encoding && decoded !== written ? offsetMapper(written, encoding) : Number;
    return inner.mergedEdits().map((edit) => ({
      start: start + toOuter(edit.start),
      end: edit.end >= text.length ? end : start + toOuter(edit.end),
      mask: encoding?.encode(edit.mask) ?? edit.mask,
    }));
  }

  /** Like `inspect`, and records the edits. */
  descend(start: number, end: number, encoding: Encoding | undefined, cut = this.cut): void {
    const reachesCut = cut && end >= this.text.length;
    for (const edit of this.inspect(start, end, encoding, reachesCut)) this.edits.push(edit);
  }

  /** The edits in order. Of those that overlap, the first covers them all. */
  mergedEdits(): Edit[] {
    const merged: Edit[] = [];
    for (const edit of this.edits.sort((a, b) => a.start - b.start || b.end - a.end)) {
      const last = merged.at(-1);
      if (last === undefined || (edit.start >= last.end && edit.start > last.start)) {
        merged.push(edit);
      } else {
        last.end = Math.max(last.end, edit.end);
      }
    }
    return merged;
  }

  edited(): string {
    let result = '';
    let kept = 0;
    for (const { start, end, mask } of this.mergedEdits()) {
      result += this.text.slice(kept, start) + mask;
      kept = end;
    }
    return result + this.text.slice(kept);
  }
}
