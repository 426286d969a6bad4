import type { Catalogue } from '@koa-lantern/rules';
import {
  checkAgainstMetaSchema,
  compilePattern,
  invalidSchema,
  KEYWORDS,
} from '@koa-lantern/rules/internal';
import { checkOptions, is } from '@koa-lantern/shared';
import { isLenient } from '../formats.js';
import { BY_TYPE, idleKeywords } from './idle.js';
import { APPLICATORS, isObject, mapSubschemas, type SchemaNode, type Vocabulary } from './node.js';

/** They check nothing. So does any keyword that starts with `x-`. */
export const ANNOTATIONS = [
  ...['$comment', 'title', 'description', 'default', 'examples', 'deprecated', 'readOnly'],
  ...['writeOnly', 'contentEncoding', 'contentMediaType', 'contentSchema'],
  ...['example', 'discriminator', 'externalDocs', 'xml'],
];

const isWording = is.check(
  'texts by language, such as { en: "…", id: "…" }',
  (value) => isObject(value) && Object.values(value).every(is.text.accepts),
);
const isMessage = is.either(is.text, isWording);
const isSeverity = is.oneOf('error', 'warning', 'info');

const OWN = {
  titles: isWording,
  messages: is.check(
    'messages by rule, such as { minLength: "Too short." }',
    (value) => isObject(value) && Object.values(value).every(isMessage.accepts),
  ),
  severity: is.check(`${isSeverity.expected}, or one of these for each rule`, (value) =>
    (isObject(value) ? Object.values(value) : [value]).every(isSeverity.accepts),
  ),
  skip: is.boolean,
  checks: is.listOf(is.object),
};
export const OWN_KEYWORDS = Object.keys(OWN);

const STANDARD = [
  ...['$id', '$anchor', '$ref', '$defs', 'definitions', '$dynamicRef', '$dynamicAnchor'],
  ...['$vocabulary', 'type', 'enum', 'const', 'format', 'minContains', 'maxContains'],
  ...Object.keys(APPLICATORS),
  ...Object.values(BY_TYPE).flat(),
];
const KNOWN = new Set([...STANDARD, ...ANNOTATIONS, ...OWN_KEYWORDS]);

/** Of JSON Schema and OpenAPI, and not of ours. */
export function isStandardKeyword(name: string): boolean {
  return isReservedKeyword(name) && !OWN_KEYWORDS.includes(name);
}

export function isReservedKeyword(name: string): boolean {
  return KNOWN.has(name) || name.startsWith('x-');
}

/** Throws for anything in one subschema that is wrong, or is a likely typing error. */
export function checkNode(node: SchemaNode, vocabulary: Vocabulary): void {
  const { catalogue, formats } = vocabulary;
  for (const keyword of Object.keys(node)) {
    if (isReservedKeyword(keyword) || Object.hasOwn(catalogue, keyword)) continue;
    throw invalidSchema(`There is no keyword "${keyword}". ${hintFor(keyword, catalogue)}`);
  }
  // Subschemas have their own turn, and draft-07 admits a fragment in `$id`.
  const own = { ...mapSubschemas(node, () => true), $defs: {}, definitions: {} };
  checkAgainstMetaSchema(typeof node.$id === 'string' ? { ...own, $id: '' } : own);
  const [idle] = isLenient(formats) ? [] : idleKeywords(node, BY_TYPE);
  if (idle !== undefined) throw invalidSchema(idle);
  checkFormat(node, formats);
  for (const pattern of [node.pattern ?? '', ...Object.keys(node.patternProperties ?? {})]) {
    try {
      compilePattern(pattern as string);
    } catch (error) {
      throw invalidSchema(`The pattern does not compile: ${(error as Error).message}.`);
    }
  }
  const orphan = ['then', 'else'].find((keyword) => keyword in node && !('if' in node));
  if (orphan !== undefined) throw invalidSchema(`"${orphan}" without "if" does nothing.`);
  for (const [keyword, check] of Object.entries(OWN)) {
    if (node[keyword] !== undefined && !check.accepts(node[keyword])) {
      throw invalidSchema(`"${keyword}" must be ${check.expected}.`);
    }
  }
  for (const key of Object.keys(node.messages ?? {})) {
    if (key === '*' || isRuleName(key, vocabulary)) continue;
    throw invalidSchema(`"messages" names "${key}", which is no rule. Use "*" for all rules.`);
  }
  for (const check of node.checks ?? []) {
    checkOptions('checks', check, {
      test: is.function,
      message: isMessage,
      code: is.text,
      fields: is.listOf(is.text),
      severity: isSeverity,
    });
    if (!check.test || !check.message) throw invalidSchema('A check needs "test" and "message".');
  }
}

/** Also with a variant, as in `format:email`. */
export function isRuleName(key: string, { catalogue, formats }: Vocabulary): boolean {
  if (key.startsWith('format:') && Object.hasOwn(formats, key.slice('format:'.length))) return true;
  if (Object.hasOwn(KEYWORDS, key) || key === 'format' || key === 'unnamed') return true;
  const [, group = '', name = '', variant] = /^(\w+)\.(\w+)(?::(.+))?$/.exec(key) ?? [];
  const rule = catalogue[group]?.[name];
  return rule?.code !== undefined && (variant === undefined || variant in (rule.variants ?? {}));
}

/** Beside a `pattern`, a format is taken for that pattern's name. */
function checkFormat({ format, pattern }: SchemaNode, formats: Vocabulary['formats']): void {
  if (typeof format !== 'string' || pattern !== undefined) return;
  if (Object.hasOwn(formats, format) || isLenient(formats)) return;
  throw invalidSchema(
    `There is no format "${format}". Use one of: ${Object.keys(formats).join(', ')}. Or use the ` +
      `"formats" option: { '${format}': /…/ } adds it, and { '*': true } ignores all unknown ones.`,
  );
}

function hintFor(keyword: string, catalogue: Catalogue): string {
  const name = keyword.split('.').at(-1)!;
  const groups = Object.keys(catalogue).filter((group) => Object.hasOwn(catalogue[group]!, name));
  const group = groups.find((each) => keyword.startsWith(each)) ?? groups[0];
  if (group !== undefined) return `Write { ${group}: { ${name}: … } }.`;
  if (/^(?:error)?message$/i.test(keyword)) return 'Write { messages: { "*": … } }.';
  const alike = [...KNOWN].find((each) => each.toLowerCase() === keyword.toLowerCase());
  if (alike !== undefined) return `Write "${alike}".`;
  return 'Add your own rule with the "rules" option, or start a mere note with "x-".';
}
