import { Buffer } from 'node:buffer';
import { boundaryOf } from '@koa-lantern/redact/internal';
import type { BodyPolicy } from '../decide/body-policy.js';
import { Head } from './head.js';
import { MultipartFilter } from './multipart-filter.js';

/** A body that was there and could not be seen. */
export const UNREAD = Symbol('unread');
export type SeenBody = Recording | typeof UNREAD | undefined;

/** What has been seen of one body: its size and, if its type is logged, its start. */
export class Recording {
  /** Bytes on the wire. */
  size: number | undefined = 0;
  /** The body's end was seen. */
  complete = false;
  /** The start is a parser's result, written out again. */
  rebuilt = false;
  /** The whole body as text, once it has been decoded. */
  decoded: string | undefined;
  /** The whole body as the app has it, if it is to be outlined when it is too long. */
  object: object | undefined;
  /** Its content type is one to log. */
  readonly logged: boolean;
  /** Its start is kept, to be logged or to be read for its operation. */
  readonly wanted: boolean;
  /** Its `Content-Encoding`, if it has one. */
  readonly coding: string | undefined;

  #text: string | undefined;
  #textIsCut = false;
  #head: Head | undefined;
  #filter: MultipartFilter | undefined;

  constructor(
    readonly policy: BodyPolicy,
    readonly contentType: string,
    contentEncoding = '',
  ) {
    this.logged = policy.accepts(contentType);
    this.wanted = this.logged || policy.inspects?.test(contentType) === true;
    const coding = contentEncoding && contentEncoding.trim().toLowerCase();
    this.coding = coding === '' || coding === 'identity' ? undefined : coding;
  }

  add(chunk: string | Uint8Array, encoding?: BufferEncoding): void {
    const isText = typeof chunk === 'string';
    this.size! += isText ? Buffer.byteLength(chunk, encoding) : chunk.byteLength;
    if (!this.wanted || this.#head?.overflowed) return;
    const head = (this.#head ??= this.#open());
    if (this.#filter !== undefined) {
      this.#filter.add(isText ? Buffer.from(chunk, encoding) : asBuffer(chunk));
    } else {
      // No encoding needs more than two characters for a byte.
      head.add(isText ? Buffer.from(chunk.slice(0, 2 * head.limit + 4), encoding) : chunk);
    }
  }

  /** Takes a whole body that is text already, which spares encoding it and decoding it again. */
  setText(text: string, size: number | undefined): void {
    const limit = this.policy.maxBodyBytes;
    this.size = size;
    this.complete = true;
    if (!this.wanted) return;
    // One more than fits, so that no half of a surrogate pair can fit.
    const start = text.length > limit ? text.slice(0, limit + 1) : text;
    const bytes = start.length * 3 > limit ? Buffer.byteLength(start) : 0;
    this.#textIsCut = bytes > limit;
    if (!this.#textIsCut) this.#text = start;
    else if (bytes === start.length) this.#text = start.slice(0, limit);
    else this.#text = start.slice(0, encoder.encodeInto(start, Buffer.allocUnsafe(limit)).read);
  }

  /** Nothing that may still come would be logged. */
  get full(): boolean {
    return !this.wanted || this.#head?.overflowed === true;
  }

  /** Ends the recording. Text is decoded already, and bytes are as they were on the wire. */
  finish(): { start: string | Buffer; cut: boolean } {
    if (this.#text !== undefined) return { start: this.#text, cut: this.#textIsCut };
    this.#filter?.end();
    return { start: this.#head?.bytes ?? '', cut: !this.complete || this.full };
  }

  #open(): Head {
    const head = new Head(this.policy.maxBodyBytes);
    const boundary = this.coding === undefined ? boundaryOf('', this.contentType) : undefined;
    if (boundary !== undefined) this.#filter = new MultipartFilter(boundary, head);
    return head;
  }
}

const encoder = new TextEncoder();

function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}
