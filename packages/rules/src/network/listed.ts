import { takes } from '../argument.js';
import { ask, badAnswer, type RuleEnvironment } from '../environment.js';
import { reading, type Test } from '../rule.js';
import { readAddress, type Address } from './address.js';
import { isWithin, rangesOf, readRange, takesRange, type Range } from './range.js';

/** A lone address or CIDR is a list whose brackets were forgotten, not the name of a provider. */
export const takesListOrProvider = takes.either(
  takes.listOf(takesRange),
  takes.textWhere(takes.provider.expected, (name) => !readRange(name.split('/')[0])),
);

/** Parsing a long list costs far more than seeing that it has not changed. */
const parsedLists = new WeakMap<object, { entries: unknown[]; ranges: Range[] }>();

/** A test that the address is `'inside'` or `'outside'` a list, or that of the provider named. */
export function listTest(list: string | readonly string[], side: 'inside' | 'outside'): Test {
  const wanted = side === 'inside';
  if (typeof list !== 'string') {
    const ranges = rangesOf(list);
    return reading(readAddress, (address) => isWithin(address, ranges) === wanted);
  }
  return {
    async: true,
    providers: [list],
    async test(value, environment) {
      const address = readAddress(value);
      return address !== undefined && (await isListed(address, list, environment)) === wanted;
    },
  };
}

async function isListed(
  address: Address,
  name: string,
  environment: RuleEnvironment,
): Promise<boolean> {
  const answer = await ask(environment, name, address.toString());
  if (typeof answer === 'boolean') return answer;
  const ranges = Array.isArray(answer) || answer instanceof Set ? parseList(answer) : undefined;
  if (ranges) return isWithin(address, ranges);
  throw badAnswer(
    name,
    `be or give a list or a Set, each ${takesRange.expected}, or give true or false`,
  );
}

function parseList(list: Iterable<unknown>): Range[] | undefined {
  const entries = [...list];
  const known = parsedLists.get(list);
  const isUnchanged =
    known?.entries.length === entries.length &&
    known.entries.every((entry, index) => entry === entries[index]);
  if (isUnchanged) return known.ranges;
  const ranges = entries.map(readRange);
  if (!ranges.every((range) => range !== undefined)) return undefined;
  parsedLists.set(list, { entries, ranges });
  return ranges;
}
