import { inspect } from 'node:util';

/** What one option accepts. `expected` completes the sentence "must be …". */
export interface Check {
  readonly expected: string;
  accepts(value: unknown): boolean;
}

/** Throws unless `options` is an object with known keys whose values pass. `undefined` passes. */
export function checkOptions<Options extends object>(
  owner: string,
  options: Options,
  checks: Record<keyof Options, Check>,
): void {
  if (!is.object.accepts(options)) throw invalidOption(owner, 'options', 'an object', options);
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(checks, name)) {
      const known = Object.keys(checks).join(', ');
      throw optionError(`${owner}: there is no option "${name}". Use one of: ${known}.`);
    }
    const check = checks[name as keyof Options];
    if (value !== undefined && !check.accepts(value)) {
      throw invalidOption(owner, name, check.expected, value);
    }
  }
}

export function invalidOption(
  owner: string,
  name: string,
  expected: string,
  actual: unknown,
): TypeError {
  const shown = inspect(actual, { depth: 0, maxStringLength: 80, breakLength: Infinity });
  return optionError(`${owner}: "${name}" must be ${expected}, but got ${shown}.`);
}

export function optionError(message: string): TypeError {
  return Object.assign(new TypeError(message), { code: 'LANTERN_INVALID_OPTION' });
}

function check(expected: string, accepts: (value: unknown) => boolean): Check {
  return { expected, accepts };
}

const HEADER_NAME = /^[\w!#$%&'+.^`|~-]+$/;

/** The checks that options are built from. */
export const is = {
  check,
  anything: check('anything', () => true),
  boolean: check('true or false', (value) => typeof value === 'boolean'),
  function: check('a function', (value) => typeof value === 'function'),
  text: check('a non-empty string', (value) => typeof value === 'string' && value !== ''),
  object: check(
    'an object',
    (value) => typeof value === 'object' && value !== null && !Array.isArray(value),
  ),
  headerName: check(
    'a header name such as "X-Tenant-Id"',
    (value) => typeof value === 'string' && HEADER_NAME.test(value),
  ),
  integer: (min: number, max?: number): Check =>
    check(
      `a whole number ${max === undefined ? `of at least ${min}` : `from ${min} to ${max}`}`,
      (value) =>
        Number.isSafeInteger(value) && Number(value) >= min && Number(value) <= (max ?? Infinity),
    ),
  oneOf: (...choices: unknown[]): Check =>
    check(choices.map((choice) => inspect(choice)).join(' or '), (value) =>
      choices.includes(value),
    ),
  either: (...checks: Check[]): Check =>
    check(checks.map((each) => each.expected).join(' or '), (value) =>
      checks.some((each) => each.accepts(value)),
    ),
  listOf: (item: Check): Check =>
    check(
      `a list in which each item is ${item.expected}`,
      (value) => Array.isArray(value) && value.every((each) => item.accepts(each)),
    ),
  /** An object with these methods: a logger, a redactor, a container. */
  withMethods: (expected: string, ...methods: string[]): Check =>
    check(expected, (value) =>
      methods.every(
        (name) => typeof (Object(value) as Record<string, unknown>)[name] === 'function',
      ),
    ),
};

export const isRedactor = is.withMethods(
  'a redactor, from createRedactor()',
  ...['text', 'value', 'url', 'headers', 'isSecret', 'mask'],
);

export const isLogger = is.withMethods(
  'a pino logger, best from createLogger()',
  ...['child', 'isLevelEnabled', 'bindings'],
);
