import { fstatSync } from 'node:fs';
import { runInFrame } from '@koa-lantern/context/internal';
import type { Destination } from './backlog.js';
import { writeDeferred } from './deferred.js';

const holding = new Set<Destination>();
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
 * Joins the lines that come while a write is under way. sonic-boom writes at most 16 KB of single
 * lines in each turn of the event loop, and so falls behind a busy server, however fast the disk is.
 */
export class Batcher {
  /** The lines that it holds. */
  held = '';
  readonly #stream: Destination;

  constructor(stream: Destination) {
    this.#stream = stream;
    stream.on?.('drain', () => this.#release());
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
  }

  write(line: string): void {
    const stream = this.#stream;
    if (stream.destroyed || !(stream._len || this.held)) {
      // Outside the context, or the writes that follow would keep this line's request in memory.
      return void runInFrame(undefined, () => stream.write(line));
    }
    holding.add(stream);
    this.held += line;
  }

  #release(): void {
    const { held } = this;
    this.held = '';
    if (holding.delete(this.#stream) && !this.#stream.destroyed) this.#stream.write(held);
  }
}

function flushAll(): void {
  writeDeferred();
  for (const stream of holding) {
    try {
      stream.flushSync?.();
    } catch {
      // The process is ending, and a destination that fails now cannot be helped.
    }
  }
}
