import { checkFunction, invalidArgument } from './arguments.js';
import type { CodedError } from './coded-error.js';

export interface Ok<T> {
  readonly ok: true;
  readonly value: T;
}

export interface Fail<E = CodedError> {
  readonly ok: false;
  readonly error: E;
}

/** Success or failure. Make one with `ok` or `fail`: a literal of the same shape is not one. */
export type Result<T, E = CodedError> = Ok<T> | Fail<E>;

// Registered, so that two installed copies know each other's results.
const BRAND = Symbol.for('koa-lantern.result.v1');
const HIDDEN = { value: true };

/** A success. */
export function ok(): Ok<void>;
export function ok<T>(value: T): Ok<T>;
export function ok(value?: unknown): Ok<unknown> {
  return Object.defineProperty({ ok: true, value }, BRAND, HIDDEN);
}

/** A failure. */
export function fail<E = CodedError>(error: E): Fail<E> {
  return Object.defineProperty({ ok: false, error }, BRAND, HIDDEN);
}

/** Whether `ok` or `fail` made this value. */
export function isResult(value: unknown): value is Result<unknown, unknown> {
  return typeof value === 'object' && value !== null && BRAND in value;
}

export function checkResult(owner: string, name: string, value: unknown): void {
  if (!isResult(value)) throw invalidArgument(owner, name, 'made by ok() or fail()', value);
}

/** Changes the value of a success. A failure passes through. */
export function map<T, U, E = never>(result: Result<T, E>, change: (value: T) => U): Result<U, E> {
  checkResult('map', 'result', result);
  checkFunction('map', 'change', change);
  return result.ok ? ok(change(result.value)) : result;
}

/**
 * Runs a step that can itself fail on the value of a success. A failure passes through at once, so
 * `await` the outcome of an async step rather than calling `then` on it.
 */
export function andThen<T, U = never, E = never, F = never>(
  result: Result<T, E>,
  step: (value: T) => Result<U, F>,
): Result<U, E | F>;
export function andThen<T, U = never, E = never, F = never>(
  result: Result<T, E>,
  step: (value: T) => Promise<Result<U, F>>,
): Promise<Result<U, E | F>> | Fail<E>;
export function andThen(
  result: Result<unknown, unknown>,
  step: (value: unknown) => unknown,
): unknown {
  checkResult('andThen', 'result', result);
  checkFunction('andThen', 'step', step);
  if (!result.ok) return result;
  const outcome = step(result.value);
  return outcome instanceof Promise ? outcome.then(checkOutcome) : checkOutcome(outcome);
}

function checkOutcome(outcome: unknown): unknown {
  checkResult('andThen', 'step(value)', outcome);
  return outcome;
}

/**
 * Calls the handler that fits, and gives what it returns.
 *
 * @example
 * match(result, { ok: (order) => order.id, fail: (error) => error.code });
 */
export function match<T, E, A, B>(
  result: Result<T, E>,
  handlers: { ok: (value: T) => A; fail: (error: E) => B },
): A | B {
  checkResult('match', 'result', result);
  checkFunction('match', 'handlers.ok', handlers?.ok);
  checkFunction('match', 'handlers.fail', handlers.fail);
  return result.ok ? handlers.ok(result.value) : handlers.fail(result.error);
}
