import { createRedactor } from '@koa-lantern/redact';
import { lanternError } from '@koa-lantern/shared';

const MAX_LISTED = 100;
const LONGEST_NAME = 64;

/** Collects what is wrong, so that one start-up shows all of it. No message holds a value. */
export class Faults {
  readonly #listed: string[] = [];
  #count = 0;

  get count(): number {
    return this.#count;
  }

  /** `place` is a file with its line and column, or a variable. */
  add(place: string, message: string | (() => string)): void {
    if (++this.#count > MAX_LISTED) return;
    const sentence = typeof message === 'string' ? message : message();
    this.#listed.push(printable(`${place}: ${sentence}`));
  }

  throwIfAny(): void {
    if (this.#count === 0) return;
    const more = this.#count - this.#listed.length;
    const lines = [
      `loadConfig: the configuration has ${this.#count === 1 ? 'a fault' : `${this.#count} faults`}:`,
      ...this.#listed,
      ...(more > 0 ? [`and ${more} more.`] : []),
    ];
    throw lanternError('LANTERN_INVALID_CONFIG', lines.join('\n  '));
  }
}

/** A fault after which the rest of a file cannot be read. */
export class Unreadable extends Error {
  constructor(
    message: string,
    /** `line:column`, both from 1. */
    readonly position?: string,
  ) {
    super(message);
  }
}

/** A name of the user's, fit for a message: a secret may have been pasted in its place. */
export function shown(name: string): string {
  const truncated = name.length > LONGEST_NAME;
  const start = createRedactor().text(name.slice(0, LONGEST_NAME), undefined, { truncated });
  return truncated ? `${start}…` : start;
}

function printable(text: string): string {
  return text.replace(
    /[\p{C}\p{Zl}\p{Zp}]/gu,
    (character) => `\\u{${character.codePointAt(0)!.toString(16)}}`,
  );
}
