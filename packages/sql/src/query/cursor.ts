import { createCipheriv, createDecipheriv, hash, randomBytes, type KeyObject } from 'node:crypto';
import type { Position } from './keyset.js';
import type { SortKey } from './order.js';
import { isStorable } from './values.js';

const CIPHER = 'aes-256-gcm';
const IV_BYTES = 12;
const TAG_BYTES = 16;
/** Hides the length of short values. */
const BLOCK_BYTES = 128;

/**
 * Writes and reads the cursors of one query. Without a key they are plain, and hold only what the
 * caller may read: a forged one is then no more than a place to start from.
 */
export class Cursors {
  readonly #mark: string;

  constructor(
    private readonly keys: readonly SortKey[],
    private readonly secret: KeyObject | undefined,
    /** All that decides which rows there are. */
    rows: unknown,
  ) {
    const order = keys.map(({ term, descending }) => [term.id, descending]);
    this.#mark = hash('sha256', canonical([order, rows]), 'base64url').slice(0, 12);
  }

  write(position: Position): string {
    const plain = Buffer.from(JSON.stringify([this.#mark, ...position]));
    return (this.secret ? seal(plain, this.secret) : plain).toString('base64url');
  }

  /** Gives `undefined` unless it is a cursor of this query. */
  read(cursor: string): Position | undefined {
    const bytes = Buffer.from(cursor, 'base64url');
    if (bytes.toString('base64url') !== cursor) return undefined;
    let content: unknown;
    try {
      content = JSON.parse((this.secret ? open(bytes, this.secret) : bytes).toString());
    } catch {
      return undefined;
    }
    if (!Array.isArray(content) || content.length !== this.keys.length + 1) return undefined;
    const [mark, ...position] = content as unknown[];
    const fits = this.keys.every(({ term }, index) => {
      const value = position[index];
      if (value === null) return term.nullable;
      if (term.type === 'boolean') return typeof value === 'boolean';
      return typeof value === 'string' && isStorable(value);
    });
    return mark === this.#mark && fits ? (position as Position) : undefined;
  }
}

/** A client need not keep the order of an object's keys from one request to the next. */
function canonical(value: unknown): string {
  if (typeof value !== 'object' || value === null || value instanceof Date) {
    return JSON.stringify(value);
  }
  let text = '';
  if (Array.isArray(value)) {
    for (const item of value) text += `${canonical(item)},`;
    return `[${text}]`;
  }
  for (const key of Object.keys(value).sort()) {
    const part: unknown = Reflect.get(value, key);
    // The keys have been checked, so they need no quotes. A null counts as absent.
    if (part !== undefined && part !== null) text += `${key}:${canonical(part)},`;
  }
  return `{${text}}`;
}

function seal(plain: Buffer, secret: KeyObject): Buffer {
  const padded = Buffer.alloc(Math.ceil(plain.length / BLOCK_BYTES) * BLOCK_BYTES, ' ');
  plain.copy(padded);
  const iv = randomBytes(IV_BYTES);
  const cipher = createCipheriv(CIPHER, secret, iv);
  return Buffer.concat([iv, cipher.update(padded), cipher.final(), cipher.getAuthTag()]);
}

function open(sealed: Buffer, secret: KeyObject): Buffer {
  const iv = sealed.subarray(0, IV_BYTES);
  const decipher = createDecipheriv(CIPHER, secret, iv, { authTagLength: TAG_BYTES });
  decipher.setAuthTag(sealed.subarray(-TAG_BYTES));
  return Buffer.concat([decipher.update(sealed.subarray(IV_BYTES, -TAG_BYTES)), decipher.final()]);
}
