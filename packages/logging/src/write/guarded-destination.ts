import { channel } from 'node:diagnostics_channel';
import type { Redactor } from '@koa-lantern/redact';
import type { OwnLogger } from '../logger/state.js';
import { muted } from '../outbound/muted.js';
import type { Destination } from './backlog.js';
import { GuardedStream, METADATA, type Owner } from './guarded-stream.js';
import { lineChannel, publishLine, type LineKeys } from './line-channel.js';

/** Gets `{ cause: 'backlog' | 'error' }` for each dropped line. */
const drops = channel('koa-lantern:log:dropped');

export interface GuardSettings {
  maxBacklogBytes: number;
  redactor: Redactor;
  keys: LineKeys;
  /** pino hands the message to a destination that asks for metadata as it was given. */
  maskMessage(message: unknown): unknown;
  /** Turns a finished line into a platform's. */
  reformat: ((line: string, level: number) => string) | undefined;
  /** Logs how many lines were dropped, once the destination takes lines again. */
  announce(count: number): void;
}

/** What pino writes to. It publishes each line, and hands it to the guarded destination. */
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
  readonly #guarded: GuardedStream;
  /** The stream that is being told of its losses. Other members of a multistream have had none. */
  #told: GuardedStream | undefined;

  constructor(stream: Destination, settings: GuardSettings) {
    this.#stream = stream;
    this.#settings = settings;
    const owner: Owner = {
      ...settings,
      count: (cause) => {
        this.dropped++;
        if (drops.hasSubscribers) drops.publish({ cause });
      },
      announce: (count, to) => {
        const earlier = this.#told;
        this.#told = to;
        try {
          settings.announce(count);
        } finally {
          this.#told = earlier;
        }
      },
    };
    this.#guarded = new GuardedStream(stream, owner);
    this.batches = this.#guarded.batches;
  }

  /** pino asks before each line whether to set the `last…` members. */
  get [METADATA](): boolean {
    return this.#guarded[METADATA] || lineChannel.hasSubscribers || !!this.#settings.reformat;
  }

  write(line: string): void {
    const target = this.#told ?? this.#guarded;
    const { lastLevel, lastMsg, lastObj, lastTime, lastLogger } = this;
    // `ctx.log` would keep its request in memory.
    this.lastMsg = this.lastObj = this.lastLogger = undefined;
    if (lineChannel.hasSubscribers && (!this.#told || target.hasNews())) {
      publishLine(line, this.#settings.keys, lastLevel as number, lastLogger as OwnLogger);
    }
    if (target[METADATA]) {
      const masked = this.#settings.maskMessage(lastMsg);
      Object.assign(target, { lastLevel, lastMsg: masked, lastObj, lastTime, lastLogger });
    }
    const text = this.#settings.reformat?.(line, lastLevel as number) ?? line;
    // A destination that sends its lines somewhere would otherwise feed itself.
    muted(() => target.write(text));
  }

  /** Counts a line that `error` kept from being written. */
  drop(error: unknown): void {
    (this.#told ?? this.#guarded).drop(error);
  }

  flush(done: (error?: Error) => void = () => {}): void {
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
