import { closeSync, mkdtempSync, openSync, readSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { CommandError } from '../../command.js';
import { Column } from './column.js';

const BLOCK_BYTES = 1024 * 1024;

/** Some whole lines, one after another. */
export interface Block {
  bytes: Buffer;
  /** The index of its first line, and of the one after its last. */
  from: number;
  to: number;
  /** Where a line starts in `bytes`. */
  offsetOf(line: number): number;
}

/** The lines as plain JSON in a temporary file, since a pipe or a gzip file cannot be read at will. */
export class LineFile {
  readonly #ends = new Column(Float64Array);
  readonly #file = openPrivateFile();
  readonly #buffer = Buffer.allocUnsafe(BLOCK_BYTES);
  #buffered = 0;
  #size = 0;

  get length(): number {
    return this.#ends.length;
  }

  add(text: string): void {
    // No character takes more than three bytes.
    if (this.#buffered + 3 * text.length > BLOCK_BYTES) this.#flush();
    let size: number;
    if (3 * text.length <= BLOCK_BYTES) {
      this.#buffered += size = this.#buffer.write(text, this.#buffered);
    } else {
      size = Buffer.byteLength(text);
      this.#write(text);
    }
    this.#ends.push((this.#size += size));
  }

  textAt(line: number): string {
    return this.#read(line, line + 1).toString();
  }

  /** From line `from` to before `to`. Each block is valid until the next is asked for. */
  *blocks(from: number, to: number): Iterable<Block> {
    const buffer = Buffer.allocUnsafe(BLOCK_BYTES);
    while (from < to) {
      const start = this.#startOf(from);
      let end = from + 1;
      while (end < to && this.#ends.get(end) - start <= BLOCK_BYTES) end++;
      const offsetOf = (line: number): number => this.#startOf(line) - start;
      yield { bytes: this.#read(from, end, buffer), from, to: end, offsetOf };
      from = end;
    }
  }

  #startOf(line: number): number {
    return line === 0 ? 0 : this.#ends.get(line - 1);
  }

  #read(from: number, to: number, spare?: Buffer): Buffer {
    this.#flush();
    const start = this.#startOf(from);
    const size = this.#startOf(to) - start;
    const bytes = spare && size <= spare.length ? spare : Buffer.allocUnsafe(size);
    return bytes.subarray(0, readSync(this.#file, bytes, 0, size, start));
  }

  #flush(): void {
    if (this.#buffered > 0) this.#write(this.#buffer.subarray(0, this.#buffered));
    this.#buffered = 0;
  }

  #write(data: Buffer | string): void {
    try {
      writeFileSync(this.#file, data);
    } catch (error) {
      throw noRoom(error);
    }
  }
}

/** Its name is removed at once, so it ends with the process, however that ends. */
function openPrivateFile(): number {
  try {
    const folder = mkdtempSync(join(tmpdir(), 'lantern-'));
    const file = openSync(join(folder, 'lines'), 'wx+', 0o600);
    const remove = (): void => rmSync(folder, { recursive: true, force: true });
    if (process.platform !== 'win32') remove();
    else process.once('exit', () => (closeSync(file), remove()));
    return file;
  } catch (error) {
    throw noRoom(error);
  }
}

function noRoom(error: unknown): CommandError {
  const { code = 'failed' } = error as NodeJS.ErrnoException;
  return new CommandError(`Cannot keep a copy of the log in ${tmpdir()} (${code}): set TMPDIR.`);
}
