import type { Catalogue } from '@koa-lantern/rules';
import {
  isObject,
  OWN_KEYWORDS,
  reachable,
  severityOf,
  SOFTENABLE,
  usesOf,
  type SchemaDocument,
  type SchemaNode,
  type Subschema,
} from '@koa-lantern/validate/internal';
import { asCode, ruleInWords } from './rule-words.js';

export interface Source {
  document: SchemaDocument;
  catalogue: Catalogue;
  /** What the schema is for. */
  role: 'request' | 'files' | 'reply';
}

/** The standard keywords that can be advice. `validate` checks the last two itself. */
const STANDARD = [...SOFTENABLE, 'multipleOf', 'uniqueItems'];
/**
 * Notes for the author, and what would point into the schema as it was written. A `$dynamicRef` is
 * still here only if it has several anchors, and then its place admits anything.
 */
const LEFT_OUT = ['$comment', '$dynamicAnchor', '$dynamicRef', 'contentSchema'];
const SHAPES = ['properties', 'patternProperties', 'additionalProperties', 'allOf', '$ref'];
const BINARY = { type: 'string', format: 'binary' };

/**
 * One subschema in standard keywords only, apart from its own subschemas. It may admit more than
 * the server does, and never less.
 */
export function publishNode(node: SchemaNode, source: Source): SchemaNode {
  const { catalogue, document, role } = source;
  const copy = { ...node };
  for (const keyword of [...OWN_KEYWORDS, ...LEFT_OUT, ...Object.keys(catalogue)]) {
    delete copy[keyword];
  }
  if (node.titles?.en !== undefined) copy.title = node.titles.en;
  if (isObject(node.discriminator)) {
    copy.discriminator = { propertyName: node.discriminator.propertyName };
  }
  copy.required = node.required?.filter((name) => isDemanded(node.properties?.[name], source));
  if (copy.required?.length === 0) delete copy.required;

  const lines = usesOf(node, catalogue)
    .filter(({ name }) => !STANDARD.includes(name))
    .flatMap(ruleInWords);
  for (const keyword of softKeywords(node)) {
    delete copy[keyword];
    if (keyword !== 'not') lines.push(`Advised: \`${keyword}\` ${asCode(node[keyword])}.`);
  }
  if (lines.length > 0) {
    const rules = lines.length === 1 ? lines[0] : lines.map((line) => `- ${line}`).join('\n');
    copy.description = [node.description, rules].filter(Boolean).join('\n\n');
  }
  loosenConditions(copy, source);

  const isUpload = node.type === 'object' && !SHAPES.some((keyword) => keyword in node);
  return role === 'files' && isUpload && node !== document.root ? { ...copy, ...BINARY } : copy;
}

function softKeywords(node: SchemaNode): string[] {
  const keywords = STANDARD.filter((keyword) => keyword in node);
  if (node.additionalProperties === false) keywords.push('additionalProperties');
  return keywords.filter((keyword) => severityOf(node, keyword) !== 'error');
}

/** A request may leave out what has a default. */
function isDemanded(property: Subschema | undefined, { role, document }: Source): boolean {
  if (!isObject(property)) return true;
  const { severity, $ref } = property;
  if (isObject(severity) && (severity.required ?? 'error') !== 'error') return false;
  const target = $ref === undefined ? undefined : document.targets.get($ref);
  const hasDefault = [property, target].some(
    (each) => isObject(each) && each.default !== undefined,
  );
  return role === 'reply' || !hasDefault;
}

/** Without its rules a subschema matches more, so that `not` of it would refuse good values. */
function loosenConditions(node: SchemaNode, { document, catalogue }: Source): void {
  const hasRules = (given: unknown): boolean =>
    ([given ?? []].flat() as Subschema[])
      .flatMap((each) => [...reachable(document, each)])
      .some((each) => Object.keys(each).some((keyword) => Object.hasOwn(catalogue, keyword)));

  if (hasRules(node.not)) delete node.not;
  if (hasRules(node.contains)) delete node.maxContains;
  if (hasRules(node.if)) {
    const dependent = ['if', 'then', 'else', 'unevaluatedProperties', 'unevaluatedItems'];
    for (const keyword of dependent) delete node[keyword];
  }
  if (hasRules(node.oneOf)) {
    if (node.anyOf === undefined) node.anyOf = node.oneOf;
    else node.allOf = [...(node.allOf ?? []), { anyOf: node.oneOf }];
    delete node.oneOf;
  }
}
