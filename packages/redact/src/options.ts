import type { Censor } from './censors.js';
import { invalidOption, optionError } from './option-errors.js';

/** Every list adds to the built-in rules. */
export interface RedactorOptions {
  /** More secret keys, matched by their words: `nationalId` covers `user_national_id`. */
  keys?: readonly string[];
  /** More secret headers, by their whole name. */
  headers?: readonly string[];
  /** If given, all headers but these are masked. A secret header stays masked even so. */
  allowHeaders?: readonly string[];
  /** Keys and headers that are not secret, by their whole name. Value patterns still apply. */
  allow?: readonly string[];
  /** More secret values. Of a RegExp with a group named `secret`, only that group is masked. */
  patterns?: readonly (RegExp | 'email' | 'phone')[];
  /**
   * Paths whose `:parameters` are secret, such as `/reset/:token`. `*` is any other segment, and
   * `*name` is a secret rest of the path.
   */
  routes?: readonly string[];
  /** Masks a secret that was seen once wherever it appears again. Default: true. */
  follow?: boolean;
  /** What stands for a secret. Default `[REDACTED]`. See also `keepLast` and `keyedHash`. */
  censor?: string | Censor;
}

type ItemCheck = [expected: string, accepts: (item: unknown) => boolean];

const NAME: ItemCheck = [
  'a name with at least one letter and no wildcard',
  (item) => typeof item === 'string' && /\p{L}/u.test(item) && !item.includes('*'),
];

const LISTS: Record<Exclude<keyof RedactorOptions, 'censor' | 'follow'>, ItemCheck> = {
  keys: NAME,
  headers: NAME,
  allowHeaders: NAME,
  allow: NAME,
  patterns: [
    "a RegExp, 'email' or 'phone'",
    (item) => item instanceof RegExp || item === 'email' || item === 'phone',
  ],
  routes: [
    'a path with a parameter, such as "/reset/:token"',
    (item) => typeof item === 'string' && /^(?:\/[^/]+)*\/[:*]\w+(?:\/[^/]*)*$/.test(item),
  ],
};

export function checkOptions(options: RedactorOptions): void {
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    throw invalidOption('options', "an object such as { keys: ['nationalId'] }", options);
  }
  for (const [name, value] of Object.entries(options)) {
    if (value === undefined) continue;
    if (name === 'follow') {
      if (typeof value === 'boolean') continue;
      throw invalidOption(name, 'true or false', value);
    }
    if (name === 'censor') {
      if (typeof value === 'string' || typeof value === 'function') continue;
      throw invalidOption(name, 'a string or a function', value);
    }
    if (!Object.hasOwn(LISTS, name)) {
      const known = [...Object.keys(LISTS), 'follow', 'censor'].join(', ');
      throw optionError(`createRedactor: there is no option "${name}". Use one of: ${known}.`);
    }
    if (!Array.isArray(value)) throw invalidOption(name, 'a list', value);
    const [expected, accepts] = LISTS[name as keyof typeof LISTS];
    const bad = value.findIndex((item) => !accepts(item));
    if (bad !== -1) throw invalidOption(`${name}[${bad}]`, expected, value[bad]);
  }
}
