import { checkFunction, invalidArgument, isThenable } from './arguments.js';
import { isKind } from './kinds.js';
import { checkResult, fail, type Fail, type Result } from './result.js';

/** An error, or a function that makes it from the value and is called only on failure. */
export type ErrorSource<T, E> = E | ((value: NoInfer<T>) => E) | (() => E);

/**
 * Turns a success into a failure unless its value passes. A failure passes through.
 *
 * @example
 * ensure(ok(order), (order) => order.open, (order) => conflict(`Order ${order.id} is closed.`));
 */
export function ensure<T, U extends T, F, E = never>(
  result: Result<T, E>,
  predicate: (value: T) => value is U,
  error: ErrorSource<T, F>,
): Result<U, E | F>;
export function ensure<T, F, E = never>(
  result: Result<T, E>,
  predicate: (value: T) => boolean,
  error: ErrorSource<T, F>,
): Result<T, E | F>;
export function ensure<T, F, E>(
  result: Result<T, E>,
  predicate: (value: T) => boolean,
  error: ErrorSource<T, F>,
): Result<T, E | F> {
  checkArguments('ensure', result, predicate, error);
  if (!result.ok) return result;
  const passed: unknown = predicate(result.value);
  // A promise is truthy, so the check would always pass.
  if (isThenable(passed)) {
    passed.then(undefined, () => {});
    throw invalidArgument('ensure', 'predicate(value)', 'true or false (see ensureAsync)', passed);
  }
  return passed ? result : failWith(error, result.value);
}

/** Like `ensure`, for a promised result, an async predicate, or both. */
export function ensureAsync<T, U extends T, F, E = never>(
  result: Result<T, E> | PromiseLike<Result<T, E>>,
  predicate: (value: T) => value is U,
  error: ErrorSource<T, F>,
): Promise<Result<U, E | F>>;
export function ensureAsync<T, F, E = never>(
  result: Result<T, E> | PromiseLike<Result<T, E>>,
  predicate: (value: T) => boolean | PromiseLike<boolean>,
  error: ErrorSource<T, F>,
): Promise<Result<T, E | F>>;
export async function ensureAsync<T, F, E>(
  promised: Result<T, E> | PromiseLike<Result<T, E>>,
  predicate: (value: T) => boolean | PromiseLike<boolean>,
  error: ErrorSource<T, F>,
): Promise<Result<T, E | F>> {
  const result = await promised;
  checkArguments('ensureAsync', result, predicate, error);
  if (!result.ok || (await predicate(result.value))) return result;
  return failWith(error, result.value);
}

function checkArguments(owner: string, result: unknown, predicate: unknown, error: unknown): void {
  checkResult(owner, 'result', result);
  checkFunction(owner, 'predicate', predicate);
  if (error === undefined) throw invalidArgument(owner, 'error', 'a value or a function', error);
}

function failWith<T, E>(source: ErrorSource<T, E>, value: T): Fail<E> {
  if (typeof source !== 'function') return fail(source);
  // A kind such as `notAllowed` would take the value for its message, which clients read.
  return fail((isKind(source) ? source() : (source as (value: T) => E)(value)) as E);
}
