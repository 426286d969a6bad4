import { tracingChannel } from 'node:diagnostics_channel';
import type { LogFields } from '@koa-lantern/context';
import { currentFrame } from '@koa-lantern/context/internal';
import { jsonString, toJson } from '@koa-lantern/redact/internal';
import pino, { type LoggerOptions } from 'pino';
import type { GuardedDestination } from '../destination/guard.js';
import { addedFields } from './ambient-fields.js';
import { ambientJson, AMBIENT_KEYS } from './ambient-json.js';
import { addMasked } from './mask-fields.js';
import type { OwnOptions } from './options.js';
import { FRAME, STATE, type OwnLogger, type State } from './state.js';

type Options = LoggerOptions<string> & OwnOptions;

/** Monitoring agents hook into pino in these three places, and must see every line. */
const { mixinSym, streamSym } = pino.symbols;
const pinoJson = tracingChannel('pino_asJson').end;

/** Whether these options leave a line as `DirectWriter` writes it. */
export function allowsDirectLines(options: Options, base: LogFields): boolean {
  const { formatters, hooks, serializers, messageKey = 'msg' } = options;
  const { mixin, mixinMergeStrategy, nestedKey, redact, msgPrefix, crlf, headers } = options;
  const shaping = [
    ...[formatters?.log, hooks?.logMethod, hooks?.streamWrite, serializers?.[messageKey]],
    ...[mixin, mixinMergeStrategy, nestedKey, redact, msgPrefix, crlf, headers],
  ];
  return !shaping.some(Boolean) && ![...AMBIENT_KEYS, messageKey].some((key) => key in base);
}

/**
 * Writes the common call, `info(fields?, message)`, with the fields that pino would give it. pino
 * gets them all anew for each line. Here those of the logger and of the request become JSON once.
 */
export class DirectWriter {
  readonly #baseJson: string;
  readonly #destination: GuardedDestination;
  readonly #mixin: unknown;
  readonly #messageKey: string;
  readonly #messageJson: string;
  readonly #time: () => string;
  readonly #formatLevel: (label: string, level: number) => object;
  readonly #starts = new Map<number, string>();
  /** The keys that a line has before its bindings. A call that repeats one is left to pino. */
  readonly #taken: Set<string>;
  readonly #bindingsJson = new WeakMap<LogFields, string>();

  constructor(options: Options, base: LogFields, mixin: unknown, destination: GuardedDestination) {
    const { messageKey = 'msg', timestamp = true } = options;
    const { epochTime, nullTime } = pino.stdTimeFunctions;
    this.#baseJson = membersOf(base);
    this.#destination = destination;
    this.#mixin = mixin;
    this.#messageKey = messageKey;
    this.#messageJson = `,${JSON.stringify(messageKey)}:`;
    this.#time = typeof timestamp === 'function' ? timestamp : timestamp ? epochTime : nullTime;
    this.#formatLevel = options.formatters?.level ?? ((_label, level) => ({ level }));
    this.#taken = new Set([...Object.keys(base), ...AMBIENT_KEYS, messageKey]);
  }

  /** Takes a log call. False if pino has to write the line. */
  log(logger: OwnLogger, level: number, args: unknown[]): boolean {
    const message = args[args.length - 1];
    const given = args.length === 2 ? args[0] : undefined;
    if (typeof message !== 'string' || !(args.length === 1 || isPlain(given))) return false;
    const lead = this.leadOf(logger, given);
    if (lead === undefined) return false;
    const state = logger[STATE];
    const members = lead + maskedMembers(given, state);
    this.write(logger, level, members, state.redactor.value(message) as string);
    return true;
  }

  /**
   * The members that stand before a call's own `fields`, of which only the keys are read.
   * Absent if pino has to write the line.
   */
  leadOf(logger: OwnLogger, fields: unknown): string | undefined {
    const state = logger[STATE];
    if (state.direct !== this || this.#isWatched(logger)) return undefined;
    const frame = logger[FRAME] ?? currentFrame();
    const added = frame && addedFields(frame, this.#messageKey);
    const { bindings, redactor } = state;
    if (this.#repeats(fields, bindings, added) || this.#repeats(added, bindings)) return undefined;
    const bound = bindings === undefined ? '' : this.#boundJson(bindings);
    if (bound === undefined) return undefined;
    return this.#baseJson + ambientJson(frame, redactor) + maskedMembers(added, state) + bound;
  }

  /** `members` and `message` are masked already. */
  write(logger: OwnLogger, level: number, members: string, message: string): void {
    const start = this.#starts.get(level) ?? this.#start(logger, level);
    this.#destination.write(
      `${start}${this.#time()}${members}${this.#messageJson}${jsonString(message)}}\n`,
    );
  }

  #isWatched(logger: OwnLogger): boolean {
    const hooked = logger as unknown as Record<symbol, unknown>;
    const destination = this.#destination;
    if (hooked[streamSym] !== destination || hooked[mixinSym] !== this.#mixin) return true;
    return destination.wantsDetails || pinoJson.hasSubscribers;
  }

  #repeats(fields: unknown, first?: LogFields, second?: LogFields): boolean {
    for (const key in fields as object | undefined) {
      if (this.#taken.has(key) || (first && key in first) || (second && key in second)) return true;
    }
    return false;
  }

  #boundJson(bindings: LogFields): string | undefined {
    let json = this.#bindingsJson.get(bindings);
    if (json === undefined && !this.#repeats(bindings)) {
      this.#bindingsJson.set(bindings, (json = membersOf(bindings)));
    }
    return json;
  }

  #start(logger: OwnLogger, level: number): string {
    const start = JSON.stringify(this.#formatLevel(logger.levels.labels[level]!, level));
    this.#starts.set(level, start.slice(0, -1));
    return start.slice(0, -1);
  }
}

/** pino takes an object with one of these members for a request or a response. */
function isPlain(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  const isLiteral = Object.getPrototypeOf(value) === Object.prototype;
  return isLiteral && !('socket' in value) && !('setHeader' in value);
}

function maskedMembers(fields: unknown, state: State): string {
  return fields === undefined ? '' : membersOf(addMasked({}, fields as object, state));
}

/** `,"a":1,"b":2` */
function membersOf(fields: LogFields): string {
  let json = '';
  for (const key of Object.keys(fields)) {
    const value = fields[key];
    if (value !== undefined) json += `,${jsonString(key)}:${toJson(value)}`;
  }
  return json;
}
