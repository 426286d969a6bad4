import { dateRules } from './groups/date.js';
import { dateTimeRules } from './groups/date-time.js';
import { emailRules } from './groups/email.js';
import { fileRules } from './groups/file.js';
import { imageRules } from './groups/image.js';
import { ipRules } from './groups/ip.js';
import { locationRules } from './groups/location.js';
import { moneyRules } from './groups/money.js';
import { numberRules } from './groups/number.js';
import { objectRules } from './groups/object.js';
import { passwordRules } from './groups/password.js';
import { phoneRules } from './groups/phone.js';
import { textRules } from './groups/text.js';
import { timeRules } from './groups/time.js';
import { urlRules } from './groups/url.js';
import { uuidRules } from './groups/uuid.js';
import { valueRules } from './groups/value.js';
import { setupError } from './faults.js';
import type { Rule, RuleGroup } from './rule.js';

const BUILT_IN = {
  value: valueRules,
  object: objectRules,
  text: textRules,
  number: numberRules,
  email: emailRules,
  password: passwordRules,
  date: dateRules,
  dateTime: dateTimeRules,
  time: timeRules,
  file: fileRules,
  image: imageRules,
  ip: ipRules,
  url: urlRules,
  uuid: uuidRules,
  phone: phoneRules,
  location: locationRules,
  money: moneyRules,
};

export type ArgumentsOf<Group> = {
  [Name in keyof Group]?: Group[Name] extends Rule<infer Argument> ? Argument : never;
};

/** The catalogue as schema keywords: `{ text: { slug: true } }`. */
export type RuleKeywords = {
  [Group in keyof typeof BUILT_IN]?: ArgumentsOf<(typeof BUILT_IN)[Group]>;
};

/** Such as `'text.slug'`. */
export type RuleName = {
  [Group in keyof typeof BUILT_IN]: `${Group}.${keyof (typeof BUILT_IN)[Group] & string}`;
}[keyof typeof BUILT_IN];

/** Rules by their group. */
export type Catalogue = Readonly<Record<string, RuleGroup>>;

export const CATALOGUE: Catalogue = BUILT_IN;

/** The catalogue with the user's rules added. */
export function extendCatalogue(own: Catalogue = {}): Catalogue {
  const all = { ...CATALOGUE };
  for (const [groupName, group] of Object.entries(own)) {
    for (const [name, rule] of Object.entries(group)) checkOwnRule(groupName, name, rule);
    all[groupName] = { ...all[groupName], ...group };
  }
  return all;
}

function checkOwnRule(groupName: string, name: string, rule: Partial<Rule> | undefined): void {
  const isWhole =
    typeof rule?.code === 'string' &&
    typeof rule.message?.en === 'string' &&
    typeof rule.takes?.accepts === 'function' &&
    typeof rule.compile === 'function';
  const isTaken = Object.hasOwn(CATALOGUE[groupName] ?? {}, name);
  if (isWhole && !isTaken) return;
  const fault = isTaken
    ? 'is built in. Give yours another name'
    : 'needs "code", "message.en", "takes" and "compile". Write { GROUP: { NAME: defineRule(…) } }';
  throw setupError('LANTERN_INVALID_OPTION', `The rule "${groupName}.${name}" ${fault}.`);
}
