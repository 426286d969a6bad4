import { fstatSync } from 'node:fs';
import { runInFrame } from '@koa-lantern/context/internal';
import type { Destination } from './backlog.js';
import { writeDeferred } from './deferred.js';

const BATCH_MS = 10;
/** V8 and malloc get a much longer string straight from the kernel, which takes longer. */
const BATCH_LENGTH = 32_768;

const holding = new Set<Batcher>();
const batchers = new WeakMap<Destination, Batcher>();

/** The batcher of an asynchronous `pino.destination` to a file. Others get their lines singly. */
export function batcherOf(stream: Destination): Batcher | undefined {
  const { sync, minLength, maxLength } = stream as Destination & Record<string, unknown>;
  if (stream._len === undefined || sync !== false || minLength || maxLength) return undefined;
  if (isPipe(stream.fd)) return undefined;
  let batcher = batchers.get(stream);
  if (batcher === undefined) batchers.set(stream, (batcher = new Batcher(stream)));
  return batcher;
}

/** A batch would fill a pipe, and then sonic-boom pauses for 100 ms. It is -1 while a file opens. */
function isPipe(fd = -1): boolean {
  const stats = fd < 0 ? undefined : fstatSync(fd);
  return stats !== undefined && (stats.isFIFO() || stats.isSocket());
}

/**
 * Joins the lines that follow one another closely. sonic-boom writes at most 16 KB of single lines
 * in each turn of the event loop, and so falls behind a busy server, however fast the disk is.
 */
export class Batcher {
  /** The length of the lines that it holds. */
  size = 0;
  readonly #stream: Destination;
  readonly #timer: NodeJS.Timeout;
  #lines: string[] = [];
  #waiting = false;

  constructor(stream: Destination) {
    this.#stream = stream;
    this.#timer = setTimeout(() => this.#tick(), BATCH_MS).unref();
    // Whoever has the stream itself may flush, end or rotate it, and means all lines so far.
    for (const name of ['flush', 'flushSync', 'end', 'reopen']) {
      const method = Reflect.get(stream, name) as (...args: unknown[]) => unknown;
      Reflect.set(stream, name, (...args: unknown[]) => {
        writeDeferred();
        this.#release();
        return method.apply(stream, args);
      });
    }
    if (!process.listeners('exit').includes(flushAll)) process.prependListener('exit', flushAll);
    if (!process.listeners('beforeExit').includes(releaseAll)) {
      process.prependListener('beforeExit', releaseAll);
    }
  }

  write(line: string): void {
    if (!this.#waiting || this.#stream.destroyed) {
      // Outside the context, or the timer would keep this line's request in memory.
      return runInFrame(undefined, () => {
        this.#stream.write(line);
        this.#waiting = true;
        this.#timer.refresh();
      });
    }
    if (this.size === 0) holding.add(this);
    this.#lines.push(line);
    this.size += line.length;
    if (this.size >= BATCH_LENGTH && !this.#stream._len) this.#release();
  }

  #tick(): void {
    this.#waiting = this.size > 0;
    if (!this.#waiting) return;
    // While a write is under way, the next one may as well grow.
    if (!this.#stream._len) this.#release();
    this.#timer.refresh();
  }

  #release(): void {
    if (this.size === 0) return;
    const lines = this.#lines;
    this.#lines = [];
    this.size = 0;
    holding.delete(this);
    if (!this.#stream.destroyed) this.#stream.write(lines.join(''));
  }

  static releaseAll(sync: boolean): void {
    writeDeferred();
    for (const batcher of holding) {
      try {
        if (sync) batcher.#stream.flushSync?.();
        else batcher.#release();
      } catch {
        // The process is ending, and a destination that fails now cannot be helped.
      }
    }
  }
}

const flushAll = (): void => Batcher.releaseAll(true);
const releaseAll = (): void => Batcher.releaseAll(false);
