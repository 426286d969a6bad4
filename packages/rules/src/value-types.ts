import { CATALOGUE, type RuleKeywords, type RuleName } from './catalogue.js';

type Types = readonly ('string' | 'number' | 'array' | 'object')[];

const TEXT: Types = ['string'];
const NUMBER: Types = ['number'];
const OBJECT: Types = ['object'];
const DECIMAL: Types = ['string', 'number'];
/** The object is a `Date`. */
const MOMENT: Types = ['string', 'object'];
const COUNTABLE: Types = ['string', 'array'];

const BY_GROUP: Record<keyof RuleKeywords, Types | undefined> = {
  value: undefined,
  object: OBJECT,
  text: TEXT,
  number: NUMBER,
  email: TEXT,
  password: TEXT,
  date: MOMENT,
  dateTime: MOMENT,
  time: MOMENT,
  file: OBJECT,
  image: OBJECT,
  ip: TEXT,
  url: TEXT,
  uuid: TEXT,
  phone: TEXT,
  location: DECIMAL,
  money: DECIMAL,
};

const BY_RULE: Partial<Record<RuleName, Types>> = {
  'value.exactLength': COUNTABLE,
  'value.lengthRange': COUNTABLE,
  'date.format': TEXT,
  'ip.ttl': NUMBER,
  'money.format': TEXT,
  'money.currencyCode': TEXT,
};

/** The JSON types that can pass a built-in rule. `undefined` if any can, and for other names. */
export function typesForRule(name: string): readonly string[] | undefined {
  const [group = '', rule = ''] = name.split('.');
  if (!Object.hasOwn(CATALOGUE[group] ?? {}, rule)) return undefined;
  return BY_RULE[name as RuleName] ?? BY_GROUP[group as keyof RuleKeywords];
}
