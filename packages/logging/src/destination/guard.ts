import { channel } from 'node:diagnostics_channel';
import { Writable } from 'node:stream';
import type { OwnLogger } from '../logger/state.js';
import { backlogOf, type Backlog, type Destination } from './backlog.js';
import { batcherOf, type Batcher } from './batcher.js';
import { kindOf } from '../fault-reports.js';
import { retryFailed, warnOfLoss, watchErrors } from './faults.js';
import { lineChannel, publishLine, type LineKeys } from './line-channel.js';
import { StandardOutput } from './standard-output.js';

/** Gets `{ cause: 'backlog' | 'error' }` for each dropped line. */
const drops = channel('koa-lantern:log:dropped');

const METADATA = Symbol.for('pino.metadata');
const RECHECK_MS = 1000;

export interface GuardSettings {
  maxBacklogBytes: number;
  keys: LineKeys;
  /** pino hands the message to a destination that asks for metadata as it was given. */
  maskMessage(message: unknown): unknown;
  /** Logs how many lines were dropped, once the destination takes lines again. */
  announce(count: number): void;
}

/** Stands between pino and a destination, which may then throw or stall at no cost to the app. */
export class GuardedDestination {
  /** Its lines wait in a batch, so they may as well be made in one. See `defer`. */
  readonly batches: boolean;
  dropped = 0;
  lastLevel: unknown;
  lastMsg: unknown;
  lastObj: unknown;
  lastTime: unknown;
  lastLogger: unknown;

  readonly #stream: Destination;
  readonly #settings: GuardSettings;
  readonly #backlog: Backlog;
  readonly #wantsMetadata: boolean;
  readonly #batcher: Batcher | undefined;
  readonly #onWritten: ((error?: Error | null) => void) | undefined;
  #unannounced = 0;
  #announcing = false;
  #droppedAtAnnouncement = 0;
  #overflowing = false;
  #timer: NodeJS.Timeout | undefined;

  constructor(stream: Destination, settings: GuardSettings) {
    this.#stream = stream;
    this.#settings = settings;
    this.#backlog = backlogOf(stream);
    this.#batcher = batcherOf(stream);
    this.batches = this.#batcher !== undefined || stream instanceof StandardOutput;
    this.#wantsMetadata = Reflect.get(stream, METADATA) === true;
    if (stream instanceof Writable) this.#onWritten = (error) => error && this.drop(error);
    watchErrors(stream);
  }

  /** pino asks before each line whether to set the `last…` members. */
  get [METADATA](): boolean {
    return this.wantsDetails;
  }

  /** Somebody reads the level, the logger or the message beside each line. */
  get wantsDetails(): boolean {
    return this.#wantsMetadata || lineChannel.hasSubscribers;
  }

  write(line: string): void {
    const isFull = this.#isFull();
    const isNews = !this.#announcing || this.#isNewAnnouncement(isFull);
    if (isNews && lineChannel.hasSubscribers) this.#publish(line);
    if (isFull) return this.#count('backlog', 'the destination does not keep up');
    const stream = this.#stream;
    const announced = this.#announcing ? this.#unannounced : 0;
    let result: unknown;
    try {
      if (this.#wantsMetadata) this.#passMetadata();
      if (this.#onWritten) result = stream.write(line, this.#onWritten);
      else result = (this.#batcher ?? stream).write(line);
      this.#backlog.add(line.length, result);
    } catch (error) {
      return this.drop(error);
    }
    this.#unannounced -= announced;
    if (result instanceof Promise) {
      result.then(
        () => this.#announce(),
        (error: unknown) => (announced > 0 ? this.#owe(announced) : this.drop(error)),
      );
    } else if (this.#unannounced > 0) {
      this.#announce();
    }
  }

  /** Counts a line that `error` kept from being written. */
  drop(error: unknown): void {
    this.#count('error', `writing one failed with ${kindOf(error)}`);
  }

  flush(done: (error?: Error) => void): void {
    const stream = this.#stream;
    if (stream.flush === undefined) return done();
    stream.flush((error) => (error || !stream._len ? done(error) : onceDrained(stream, done)));
  }

  flushSync(): void {
    this.#stream.flushSync?.();
  }

  end(): void {
    this.#stream.end?.();
  }

  /** pino tells a transport its levels and keys this way. */
  emit(event: string, ...args: unknown[]): void {
    this.#stream.emit?.(event, ...args);
  }

  #isFull(): boolean {
    // Once full, it waits for half the room, so that an overload leaves few gaps and not thousands.
    const room = this.#settings.maxBacklogBytes / (this.#overflowing ? 2 : 1);
    return (this.#overflowing = this.#backlog.size() + (this.#batcher?.size ?? 0) > room);
  }

  /** An announcement is made again until the destination takes it. Subscribers need it once. */
  #isNewAnnouncement(isFull: boolean): boolean {
    if (isFull || this.#droppedAtAnnouncement === this.dropped) return false;
    this.#droppedAtAnnouncement = this.dropped;
    return true;
  }

  #publish(line: string): void {
    const { lastLevel, lastMsg, lastObj, lastTime, lastLogger } = this;
    publishLine(line, this.#settings.keys, lastLevel as number, lastLogger as OwnLogger);
    // A subscriber may have logged. And `ctx.log` would keep its request in memory.
    if (this.#wantsMetadata)
      Object.assign(this, { lastLevel, lastMsg, lastObj, lastTime, lastLogger });
    else this.lastMsg = this.lastObj = this.lastLogger = undefined;
  }

  #passMetadata(): void {
    const { lastLevel, lastObj, lastTime, lastLogger } = this;
    const lastMsg = this.#settings.maskMessage(this.lastMsg);
    Object.assign(this.#stream, { lastLevel, lastMsg, lastObj, lastTime, lastLogger });
  }

  #count(cause: 'backlog' | 'error', reason: string): void {
    if (this.#announcing) return;
    this.dropped++;
    this.#owe(1);
    if (drops.hasSubscribers) drops.publish({ cause });
    warnOfLoss(this.#stream, reason);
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
      this.#settings.announce(this.#unannounced);
    } finally {
      this.#announcing = false;
    }
  }
}

/** sonic-boom's own `flush` returns at once, unless it was given a `minLength`. */
function onceDrained(stream: Destination, done: (error?: Error) => void): void {
  function finish(error?: Error): void {
    stream.off?.('drain', finish);
    stream.off?.('error', finish);
    done(error);
  }
  stream.on?.('drain', finish);
  stream.on?.('error', finish);
}
