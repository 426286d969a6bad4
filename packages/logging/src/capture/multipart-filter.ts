import { fileMark, isFilePart } from '@koa-lantern/redact/internal';
import type { Head } from './head.js';

const NOTHING = Buffer.alloc(0);
const CR = 13;

/**
 * Passes a multipart body on to `head`, with each file's size in place of its content, so that the
 * fields after a large upload are still logged. Of a file it keeps only a boundary's length.
 */
export class MultipartFilter {
  readonly #head: Head;
  readonly #delimiter: Buffer;
  #state: 'headers' | 'field' | 'file' = 'headers';
  #headersStart = 0;
  #fileSize = 0;
  /** The last bytes seen, which may be the start of a delimiter. */
  #held: Buffer = NOTHING;

  constructor(boundary: string, head: Head) {
    this.#head = head;
    this.#delimiter = Buffer.from(`\n--${boundary}`, 'latin1');
  }

  add(chunk: Buffer): void {
    if (this.#head.overflowed) return;
    // Only the seam is joined to the held bytes: joining all would copy the whole upload.
    const seam = Math.min(chunk.length, this.#delimiter.length);
    const rest = this.#read(Buffer.concat([this.#held, chunk.subarray(0, seam)]));
    const unread = seam < chunk.length ? this.#read(chunk.subarray(seam - rest.length)) : rest;
    this.#held = Buffer.from(unread);
  }

  end(): void {
    if (this.#state !== 'file') this.#head.add(this.#held);
    else this.#head.add(Buffer.from(fileMark(this.#fileSize + this.#held.length, false)));
    this.#held = NOTHING;
    this.#state = 'field';
  }

  /** Returns the end of `data` that cannot be judged yet, no longer than the delimiter. */
  #read(data: Buffer): Buffer {
    while (!this.#head.overflowed) {
      const inHeaders = this.#state === 'headers';
      const end = inHeaders ? this.#endOfHeaders(data) : data.indexOf(this.#delimiter);
      if (end === -1) {
        const safe = Math.max(0, data.length - (inHeaders ? 2 : this.#delimiter.length));
        this.#take(data.subarray(0, safe));
        return data.subarray(safe);
      }
      const partEnd = !inHeaders && data[end - 1] === CR ? end - 1 : end;
      this.#take(data.subarray(0, partEnd));
      data = data.subarray(partEnd);
      this.#advance();
    }
    return NOTHING;
  }

  #endOfHeaders(data: Buffer): number {
    const window = data.subarray(0, this.#head.limit - this.#head.length + 3);
    const crlf = window.indexOf('\n\r\n');
    const lf = window.subarray(0, crlf === -1 ? undefined : crlf + 1).indexOf('\n\n');
    if (lf !== -1) return lf + 2;
    return crlf === -1 ? -1 : crlf + 3;
  }

  #take(bytes: Buffer): void {
    if (this.#state === 'file') this.#fileSize += bytes.length;
    else this.#head.add(bytes);
  }

  #advance(): void {
    const head = this.#head;
    if (this.#state === 'headers') {
      const headers = head.bytes.toString('latin1', this.#headersStart);
      this.#state = isFilePart(headers) ? 'file' : 'field';
      this.#fileSize = 0;
      return;
    }
    if (this.#state === 'file') head.add(Buffer.from(fileMark(this.#fileSize, true)));
    this.#state = 'headers';
    this.#headersStart = head.length;
  }
}
