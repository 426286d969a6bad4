/** Names the type of what came and never the value, which may be a secret. */
export function invalidArgument(
  owner: string,
  name: string,
  expected: string,
  actual: unknown,
): TypeError {
  const message = `${owner}: "${name}" must be ${expected}, but got ${kindOf(actual)}.`;
  return Object.assign(new TypeError(message), { code: 'LANTERN_INVALID_ARGUMENT' });
}

export function checkFunction(owner: string, name: string, value: unknown): void {
  if (typeof value !== 'function') throw invalidArgument(owner, name, 'a function', value);
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as Partial<PromiseLike<unknown>> | null | undefined)?.then === 'function';
}

function kindOf(value: unknown): string {
  if (value === null || value === undefined) return String(value);
  if (isThenable(value)) return 'a promise';
  return typeof value === 'object' ? 'an object' : `a ${typeof value}`;
}
