/** The arguments that a rule accepts. `expected` completes the sentence "must be …". */
export interface Takes<Argument> {
  readonly expected: string;
  accepts(argument: unknown): argument is Argument;
}

type Taken<Each> = Each extends Takes<infer Argument> ? Argument : never;

function where<Argument>(
  expected: string,
  accepts: (argument: unknown) => boolean,
): Takes<Argument> {
  return { expected, accepts: accepts as Takes<Argument>['accepts'] };
}

const isText = (argument: unknown): argument is string =>
  typeof argument === 'string' && argument !== '';

/** The checks that rules' arguments are built from. */
export const takes = {
  where,
  /** `false` is refused, since it would do nothing. */
  flag: where<true>('true', (argument) => argument === true),
  text: where<string>('a non-empty string', isText),
  provider: where<string>("a provider's name", isText),
  number: where<number>('a number', Number.isFinite),
  count: (min = 0): Takes<number> =>
    where(
      `a whole number of at least ${min}`,
      (argument) => Number.isSafeInteger(argument) && Number(argument) >= min,
    ),
  /** A string that `accepts` can read. */
  textWhere: (expected: string, accepts: (text: string) => boolean): Takes<string> =>
    where(expected, (argument) => isText(argument) && accepts(argument)),
  oneOf: <const Choice>(...choices: Choice[]): Takes<Choice> =>
    where(choices.map((choice) => JSON.stringify(choice)).join(' or '), (argument) =>
      choices.includes(argument as Choice),
    ),
  either: <Each extends Takes<unknown>[]>(...each: Each): Takes<Taken<Each[number]>> =>
    where(each.map(({ expected }) => expected).join(', or '), (argument) =>
      each.some((one) => one.accepts(argument)),
    ),
  listOf: <Item>(item: Takes<Item>): Takes<readonly Item[]> =>
    where(
      `a non-empty list, each ${item.expected}`,
      (argument) =>
        Array.isArray(argument) &&
        argument.length > 0 &&
        argument.every((each) => item.accepts(each)),
    ),
  /** `[from, to]`. */
  range: <Item>(
    item: Takes<Item>,
    isOrdered: (from: Item, to: Item) => boolean = (from, to) => from <= to,
  ): Takes<readonly [Item, Item]> =>
    where(`[from, to], each ${item.expected}`, (argument) => {
      if (!Array.isArray(argument) || argument.length !== 2) return false;
      const [from, to] = argument as unknown[];
      return item.accepts(from) && item.accepts(to) && isOrdered(from, to);
    }),
};
