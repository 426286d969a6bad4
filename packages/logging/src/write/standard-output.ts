import { EventEmitter } from 'node:events';
import { writeSync } from 'node:fs';
import { runInFrame } from '@koa-lantern/context/internal';
import { writeDeferred } from './deferred.js';

const BATCH_BYTES = 32_768;
const SLAB_BYTES = 262_144;
const LONGEST_RETRY_MS = 100;
/** How long the reader may take nothing before `flushSync`, and so an exit, gives up on it. */
const PATIENCE_MS = 5000;
const PAUSE = new Int32Array(new SharedArrayBuffer(4));

type Done = (error?: Error) => void;

/**
 * Writes the lines of each turn of the event loop to standard output together. A pipe takes what it
 * has room for, and the rest is tried again. `pino.destination` would block on a full pipe or, if
 * asynchronous, pause for 100 ms each time, and lose the write that is under way in a crash.
 */
export class StandardOutput extends EventEmitter {
  /** To ask for `process.stdout` is what makes a pipe non-blocking. */
  readonly fd = process.stdout.fd;
  /** The reader has gone. */
  destroyed = false;

  /** Lines are encoded into it as they come. The open batch is from `#start` to `#end`. */
  #slab = Buffer.allocUnsafe(SLAB_BYTES);
  #start = 0;
  #end = 0;
  readonly #queue: Buffer[] = [];
  #queued = 0;
  #timer: NodeJS.Timeout | undefined;
  /** Not 0 while the last write was refused. */
  #retryMs = 0;
  #scheduled = false;
  /** `flushSync` has given up, and the reader has taken nothing since. */
  #stuck = false;
  #exiting = false;
  readonly #flushing: Done[] = [];

  constructor() {
    super();
    process.on('exit', () => {
      this.#exiting = true;
      this.flushSync();
    });
  }

  get writableLength(): number {
    return this.#queued + this.#end - this.#start;
  }

  write(line: string): void {
    if (this.destroyed) return;
    this.#add(line);
    if (this.#exiting) return this.flushSync();
    if (this.#retryMs > 0) return;
    if (this.writableLength >= BATCH_BYTES) return this.#attempt();
    if (this.#scheduled) return;
    this.#scheduled = true;
    // Outside the context, or it would keep this line's request in memory for the whole turn.
    runInFrame(undefined, this.#schedule);
  }

  readonly #schedule = (): void => {
    setImmediate(() => {
      writeDeferred();
      this.#scheduled = false;
      this.#attempt();
    });
  };

  flush(done: Done): void {
    writeDeferred();
    this.#flushing.push(done);
    this.#attempt();
  }

  flushSync(): void {
    writeDeferred();
    let lastProgress = performance.now();
    for (let before = Infinity; isBusy(this.#writeOut()); before = this.#queued) {
      if (this.#queued < before) lastProgress = performance.now();
      if ((this.#stuck ||= performance.now() - lastProgress > PATIENCE_MS)) break;
      Atomics.wait(PAUSE, 0, 0, 1);
    }
    if (this.#exiting && this.#queued > 0) this.#abandon();
  }

  #attempt(): void {
    clearTimeout(this.#timer);
    const before = this.writableLength;
    const error = this.#writeOut();
    if (error === undefined || this.destroyed) {
      this.#retryMs = 0;
    } else {
      const isMoving = this.#queued < before;
      this.#retryMs = isMoving ? 1 : Math.min(2 * this.#retryMs || 1, LONGEST_RETRY_MS);
      // Outside the context, or the timer would keep this line's request in memory.
      this.#timer = runInFrame(undefined, () => setTimeout(() => this.#attempt(), this.#retryMs));
      // A slow reader keeps the process running, as for any program. A full disk does not.
      if (!isBusy(error)) this.#timer.unref();
    }
    if (isBusy(error)) return;
    if (error !== undefined) this.emit('error', error);
    for (const done of this.#flushing.splice(0)) process.nextTick(done, error);
  }

  #add(line: string): void {
    // To measure a line exactly takes as long as to encode it.
    const mostBytes = 3 * line.length;
    if (mostBytes > SLAB_BYTES - this.#end) {
      this.#closeBatch();
      if (mostBytes > SLAB_BYTES / 2) return this.#enqueue(Buffer.from(line));
      this.#slab = Buffer.allocUnsafe(SLAB_BYTES);
      this.#start = this.#end = 0;
    }
    this.#end += this.#slab.write(line, this.#end);
  }

  #closeBatch(): void {
    if (this.#end > this.#start) this.#enqueue(this.#slab.subarray(this.#start, this.#end));
    this.#start = this.#end;
  }

  #enqueue(bytes: Buffer): void {
    this.#queue.push(bytes);
    this.#queued += bytes.length;
  }

  /** Writes until nothing is left, or gives the error that stopped it. */
  #writeOut(): NodeJS.ErrnoException | undefined {
    this.#closeBatch();
    try {
      for (let bytes; (bytes = this.#queue[0]);) {
        const written = writeSync(this.fd, bytes);
        this.#queued -= written;
        this.#stuck = false;
        if (written === bytes.length) this.#queue.shift();
        else this.#queue[0] = bytes.subarray(written);
      }
      this.#start = this.#end = 0;
      return undefined;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'EPIPE') this.#abandon();
      return error as NodeJS.ErrnoException;
    }
  }

  #abandon(): void {
    this.destroyed = true;
    this.#queue.length = this.#queued = 0;
  }
}

function isBusy(error: NodeJS.ErrnoException | undefined): boolean {
  return error?.code === 'EAGAIN' || error?.code === 'EBUSY';
}
