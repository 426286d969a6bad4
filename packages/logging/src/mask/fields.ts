import type { LogFields } from '@koa-lantern/context';
import type { Frame } from '@koa-lantern/context/internal';
import type { Redactor } from '@koa-lantern/redact';
import { learning, UNREADABLE, withMemoryOf } from '@koa-lantern/redact/internal';
import { learnSecrets } from '@koa-lantern/request';
import type { SerializerFn } from 'pino';
import { isOwnMessage } from '../compose/messages.js';

export type Serializers = Readonly<Record<string, SerializerFn | undefined>>;

/** A field that is masked already, and that is in its final shape. A copy of it is neither. */
export class Masked {
  readonly #redactor: Redactor;

  constructor(redactor: Redactor) {
    this.#redactor = redactor;
  }

  static isBy(value: Masked, redactor: Redactor): boolean {
    return value.#redactor === redactor;
  }
}

export interface Masking {
  redactor: Redactor;
  serializers: Serializers;
  /** A hook of the user's sees the fields first, and may have changed a `Masked` one. */
  distrustful: boolean;
}

/** Runs `mask` so that the secrets of the frame's request are masked wherever they appear. */
export function knowing<Args extends unknown[], T>(
  frame: Frame | undefined,
  redactor: Redactor,
  mask: (...args: Args) => T,
  ...args: Args
): T {
  learnSecrets(frame, redactor);
  return withMemoryOf(frame, mask, ...args);
}

/** Lets the secrets in `value` be masked in the parts of a line that come before it. */
export function learnFrom(value: unknown, redactor: Redactor): void {
  learning(undefined, maskValue, value, redactor);
}

const maskValue = (value: unknown, redactor: Redactor): unknown => redactor.value(value);

/** Puts the serialized and then masked fields of `source` on `line`. It changes nothing else. */
export function addMasked(line: LogFields, source: object, masking: Masking): LogFields {
  const { redactor, serializers } = masking;
  let unmasked: LogFields | undefined;
  for (const key of Object.keys(source)) {
    if (key === '__proto__') continue;
    let value: unknown;
    try {
      value = (source as LogFields)[key];
      if (value instanceof Masked) {
        if (!masking.distrustful && Masked.isBy(value, redactor)) {
          line[key] = value;
          continue;
        }
      } else if (value !== undefined && Object.hasOwn(serializers, key)) {
        value = serializers[key]?.(value);
      }
    } catch {
      value = UNREADABLE;
    }
    // pino skips functions, and one named `toJSON` would replace all the other fields.
    if (typeof value !== 'function') (unmasked ??= {})[key] = value;
  }
  return unmasked === undefined ? line : Object.assign(line, redactor.value(unmasked));
}

/** Our own messages are evidence, which no choice of a password may blank out. */
export function maskMessage<Message>(message: Message, redactor: Redactor): Message {
  return isOwnMessage(message) ? message : (redactor.value(message) as Message);
}

/** A URL, a Map or a Buffer as the first argument has no fields that say anything. */
export function asFields(first: object): object {
  const prototype: unknown = Object.getPrototypeOf(first);
  if (prototype === Object.prototype || prototype === null) return first;
  return ArrayBuffer.isView(first) || Object.keys(first).length === 0 ? { value: first } : first;
}
