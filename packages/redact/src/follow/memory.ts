import type { SecretSet } from './secret-set.js';

/** What is known of the secrets of one request, task or job. It lives on the frame. */
export interface Memory {
  /** What has been masked so far. */
  values?: SecretSet;
  /** The texts that those were taken from, so that none is taken apart twice. */
  sources?: string[];
  /** A body that was read to learn its secrets, so that logging it need not read it again. */
  scanned?: object;
  /** What `markSecret` was given. */
  marked?: SecretSet;
  /** The keys that the request's schemas mark as secret. */
  declared?: readonly string[];
  /** Gives texts that say who did what, such as the path. No learned value is followed into them. */
  evidence?: () => readonly unknown[];
  /** The request's path. */
  path?: string;
}

/** A frame of @koa-lantern/context, as far as it matters here. This package works without that. */
export interface Remembering {
  readonly secrets?: object;
}

/** `learn`: the result is thrown away. `ignore`: learned values are neither masked nor added to. */
type Mode = 'mask' | 'learn' | 'ignore';

interface Shared {
  /** Of the frame whose text is being masked. */
  memory: Memory | undefined;
  mode: Mode;
  /** What `markSecret` was given outside any context. */
  marked: SecretSet | undefined;
}

// Two installed copies share both.
const STORAGE = Symbol.for('koa-lantern.context.v1');
const SHARED = Symbol.for('koa-lantern.followed-secrets.v1');
const globals = globalThis as {
  [STORAGE]?: { getStore(): Remembering | undefined };
  [SHARED]?: Shared;
};

export const shared = (globals[SHARED] ??= { memory: undefined, mode: 'mask', marked: undefined });

export function ambientMemory(): Memory | undefined {
  return globals[STORAGE]?.getStore()?.secrets;
}

/** It grows when a secret is learned, and what was masked before that may hold the secret. */
export function learnedCount(): number {
  return shared.mode === 'mask' ? (shared.memory?.values?.size ?? 0) : 0;
}

/** These take a function and its arguments, since a closure for each text would be much garbage. */
type Work<Args extends unknown[], T> = (...args: Args) => T;

function using<Args extends unknown[], T>(
  memory: Memory | undefined,
  mode: Mode,
  work: Work<Args, T>,
  ...args: Args
): T {
  const { memory: outerMemory, mode: outerMode } = shared;
  // Outside any context, a value is followed within the one text, object or line that has it.
  shared.memory = memory ?? outerMemory ?? ambientMemory() ?? {};
  shared.mode = mode;
  try {
    return work(...args);
  } finally {
    shared.memory = outerMemory;
    shared.mode = outerMode;
  }
}

/** Masks with the memory of `frame`, whichever context is the ambient one. */
export function withMemoryOf<Args extends unknown[], T>(
  frame: Remembering | undefined,
  work: Work<Args, T>,
  ...args: Args
): T {
  if (frame === undefined && shared.memory !== undefined) return work(...args);
  return using(frame && (frame.secrets ?? {}), 'mask', work, ...args);
}

/** Runs a redactor only so that the memory learns what it would mask. It never throws. */
export function learning<Args extends unknown[]>(
  frame: Remembering | undefined,
  work: Work<Args, unknown>,
  ...args: Args
): void {
  try {
    using(frame?.secrets, 'learn', work, ...args);
  } catch {
    // What cannot be read here cannot be logged either.
  }
}

/** For what a program reads, such as a reply: no choice of a password may change that. */
export function ignoringLearned<Args extends unknown[], T>(work: Work<Args, T>, ...args: Args): T {
  return using(undefined, 'ignore', work, ...args);
}

/** Makes these keys secret in a frame, whatever their names say. */
export function declareKeys(frame: Remembering, keys: readonly string[]): void {
  if (keys.length === 0) return;
  const memory: Memory = frame.secrets ?? {};
  const known = memory.declared ?? [];
  const more = keys.filter((key) => key !== '' && !known.includes(key));
  if (more.length > 0) memory.declared = [...known, ...more];
}

/** A form writes a nested field as `user[answer]` or `user.answer`. */
export function isDeclared(key: string): boolean {
  const declared = shared.memory?.declared;
  if (declared === undefined) return false;
  return declared.includes(key) || key.split(/[[\].]/).some((part) => declared.includes(part));
}
