import { Writable } from 'node:stream';
import type { Redactor } from '@koa-lantern/redact';
import { isThenable } from '@koa-lantern/shared';
import { backlogOf, type Backlog, type Destination } from './backlog.js';
import { batcherOf, type Batcher } from './batcher.js';
import { describeFault, retryFailed, warnOfLoss, watchErrors } from './faults.js';
import { IS_SERVERLESS } from './serverless.js';
import { StandardOutput } from './standard-output.js';

export const METADATA = Symbol.for('pino.metadata');
const METADATA_KEYS = ['lastLevel', 'lastMsg', 'lastObj', 'lastTime', 'lastLogger'];
const RECHECK_MS = 1000;

type Cause = 'backlog' | 'error';

/** What a stream needs of the logger that writes to it. */
export interface Owner {
  maxBacklogBytes: number;
  redactor: Redactor;
  count(cause: Cause): void;
  announce(count: number, to: GuardedStream): void;
}

/** Stands before one stream, which may then throw or stall at no cost to the app or to others. */
export class GuardedStream {
  readonly [METADATA]: boolean;
  readonly batches: boolean;

  readonly #stream: Destination;
  readonly #owner: Owner;
  readonly #backlog: Backlog;
  readonly #batcher: Batcher | undefined;
  readonly #onWritten: ((error?: Error | null) => void) | undefined;
  #unannounced = 0;
  #announcing = false;
  #hasNews = false;
  #overflowing = false;
  #timer: NodeJS.Timeout | undefined;

  constructor(stream: Destination, owner: Owner) {
    this[METADATA] = Reflect.get(stream, METADATA) === true;
    const isMultistream = this[METADATA] && Array.isArray(stream.streams);
    this.#stream = isMultistream ? guardMembers(stream, owner) : stream;
    this.#owner = owner;
    this.#backlog = backlogOf(stream);
    // sonic-boom's `flushSync` does not wait for a write that it has given to another thread.
    if (IS_SERVERLESS && stream._len !== undefined) stream.sync = true;
    this.#batcher = batcherOf(stream);
    this.batches = !IS_SERVERLESS && Boolean(this.#batcher ?? stream instanceof StandardOutput);
    if (stream instanceof Writable) this.#onWritten = (error) => error && this.drop(error);
    watchErrors(stream, owner.redactor);
  }

  write(line: string): void {
    if (this.#isFull()) return this.#count('backlog', 'the destination does not keep up');
    const stream = this.#stream;
    const announced = this.#announcing ? this.#unannounced : 0;
    let result: unknown;
    try {
      if (this[METADATA]) {
        for (const key of METADATA_KEYS) Reflect.set(stream, key, Reflect.get(this, key));
      }
      if (this.#onWritten) result = stream.write(line, this.#onWritten);
      else result = (this.#batcher ?? stream).write(line);
      // A transport whose worker has ended. Its `error` event says why.
      if (result === false && stream.destroyed && !this.#onWritten) return this.#count('error');
      this.#backlog.add(line.length, result);
      if (IS_SERVERLESS && holdsLines(stream)) stream.flushSync?.();
    } catch (error) {
      return this.drop(error);
    }
    this.#unannounced -= announced;
    if (isThenable(result)) {
      result.then(
        () => this.#announce(),
        (error: unknown) => (announced > 0 ? this.#owe(announced) : this.drop(error)),
      );
    } else if (this.#unannounced > 0) {
      this.#announce();
    }
  }

  drop(error: unknown): void {
    this.#count('error', `writing one failed with ${describeFault(error, this.#owner.redactor)}`);
  }

  /** An announcement is made again until the stream takes it. Subscribers need it once. */
  hasNews(): boolean {
    if (!this.#hasNews || this.#isFull()) return false;
    this.#hasNews = false;
    return true;
  }

  #isFull(): boolean {
    // Once full, it waits for half the room, so that an overload leaves few gaps and not thousands.
    const room = this.#owner.maxBacklogBytes / (this.#overflowing ? 2 : 1);
    return (this.#overflowing = this.#backlog.size() + (this.#batcher?.held.length ?? 0) > room);
  }

  #count(cause: Cause, reason?: string): void {
    if (this.#announcing) return;
    this.#hasNews = true;
    this.#owe(1);
    this.#owner.count(cause);
    if (reason) warnOfLoss(this.#stream, reason);
  }

  #owe(count: number): void {
    this.#unannounced += count;
    this.#timer ??= setInterval(() => this.#recheck(), RECHECK_MS).unref();
  }

  #recheck(): void {
    retryFailed(this.#stream);
    if (this.#unannounced > 0 && !this.#stream.destroyed) return this.#announce();
    clearInterval(this.#timer);
    this.#timer = undefined;
  }

  #announce(): void {
    if (this.#unannounced === 0 || this.#announcing || this.#stream.destroyed) return;
    this.#announcing = true;
    try {
      this.#owner.announce(this.#unannounced, this);
    } finally {
      this.#announcing = false;
    }
  }
}

/**
 * A view of a `pino.multistream` in which each member has a guard, also one that is added later.
 * So only the member that is at fault loses lines.
 */
function guardMembers(multistream: Destination, owner: Owner): Destination {
  const guards = new WeakMap<Destination, GuardedStream>();
  const members = (): object[] =>
    multistream.streams!.map(({ stream, level }) => {
      if (!guards.has(stream)) guards.set(stream, new GuardedStream(stream, owner));
      return { stream: guards.get(stream), level };
    });
  // Now, because a member may fail before its first line.
  members();
  return Object.create(multistream, { streams: { get: members } }) as Destination;
}

/** One that is still opening cannot be flushed. The members of a multistream see to themselves. */
function holdsLines({ _len, fd, ready, streams }: Destination): boolean {
  return _len !== 0 && fd !== -1 && ready !== false && streams === undefined;
}
