import { messageOf } from '@koa-lantern/rules/internal';
import type { SchemaNode, Use } from '@koa-lantern/validate/internal';

type Pair = { field: string; when?: string; as?: string; equals?: unknown; in?: unknown[] };

const DEMAND = /^\{field\} (?=must |may |needs )/;
const PLACEHOLDER = /(?<=\{)\w+(?=[|}])/g;
const SOME_REFUSED = 'Some values are not allowed.';

/** For the rules whose message tells what went wrong, and not what is asked. */
const WORDS: Readonly<Record<string, string>> = {
  'value.unique': 'Must not be in use already.',
  'value.noneOf': SOME_REFUSED,
  'value.forbiddenBy': SOME_REFUSED,
  'value.notEqual': SOME_REFUSED,
  'password.notCommon': 'Must not be a common password.',
};

const PAIR_WORDS: Readonly<Record<string, (pair: Pair) => string>> = {
  'object.sameAs': ({ field, as }) => `\`${field}\` must match \`${as}\`.`,
  'object.requiredBy': ({ field }) => `\`${field}\` is required in some cases.`,
  'object.requiredIf': ({ field, when, equals, in: values = [equals] }) =>
    `\`${field}\` is required when \`${when}\` is ${values.map(asCode).join(' or ')}.`,
};

export function asCode(value: unknown): string {
  const text = JSON.stringify(value);
  return text.includes('`') ? `\`\` ${text} \`\`` : `\`${text}\``;
}

/**
 * A rule or a check, as Markdown sentences with its code. They are made of its error message, so
 * they tell no more of an argument than a caller learns by failing.
 */
export function ruleInWords(use: Use): string[] {
  const { name, rule, node, severity } = use;
  const [group = '', key = ''] = name.split('.');
  const argument = (node[group] as SchemaNode | undefined)?.[key];
  const ofPair = PAIR_WORDS[name];
  const sentences = ofPair ? (argument as Pair[]).map(ofPair) : [sentenceOf(use, argument)];
  const note = severity === 'error' ? '' : ', not enforced';
  return sentences.map((sentence) => `${sentence} (\`${rule.code}\`${note})`);
}

function sentenceOf(use: Use, argument: unknown): string {
  const { name, rule, test, check } = use;
  if (Object.hasOwn(WORDS, name)) return WORDS[name]!;
  if (name === 'money.format') {
    const culture = argument === true ? "the request's culture" : `the culture ${asCode(argument)}`;
    return `Must be an amount, written as in ${culture}.`;
  }
  const template = (rule.variants?.[variantOf(use, argument)] ?? rule.message).en!;
  const [field, other] = (check?.fields ?? []).map((each) => `\`${each}\``);
  const params = Object.fromEntries(
    Object.entries(test.params ?? {}).map(([key, value]) => [
      key,
      typeof value === 'object' ? value.map(escapeMarkdown) : escapeMarkdown(value),
    ]),
  );
  const say = (text: string): string =>
    messageOf(
      { rule: name, described: rule, params },
      { field: field ?? 'The value', other: other ?? 'another field' },
      { culture: 'en', template: text },
    );

  const message = say(template);
  // Some parameters are known only once a value has failed.
  const known = ['field', 'other', ...Object.keys(params)];
  const isWhole = (template.match(PLACEHOLDER) ?? []).every((each) => known.includes(each));
  if (isWhole && DEMAND.test(template)) {
    if (field !== undefined) return message;
    return say(template.replace(DEMAND, '')).replace(/^./, (first) => first.toUpperCase());
  }
  return rule.about === undefined ? `May fail with: ${message}` : `${rule.about}.`;
}

/** The variants of a message that follow from the schema alone. */
function variantOf({ name, node }: Use, argument: unknown): string {
  if (name === 'image.dimensions') return Object.keys(argument as object).join();
  if (name === 'url.noIpHost' && argument === false) return 'ipHost';
  return [node.type].flat().includes('array') ? 'list' : '';
}

function escapeMarkdown(value: string | number): string | number {
  return typeof value === 'string' ? value.replace(/[\\`*_[\]<>&~]/g, '\\$&') : value;
}
