import { inspect } from 'node:util';

export function invalidOption(
  name: string,
  expected: string,
  actual: unknown,
  owner = 'createRedactor',
): TypeError {
  const shown = inspect(actual, { depth: 0, breakLength: Infinity });
  return optionError(`${owner}: "${name}" must be ${expected}, but got ${shown}.`);
}

export function optionError(message: string): TypeError {
  return Object.assign(new TypeError(message), { code: 'LANTERN_INVALID_OPTION' });
}
