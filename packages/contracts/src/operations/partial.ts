import { createHash } from 'node:crypto';
import { optionError } from '@koa-lantern/shared';
import type { Check } from '@koa-lantern/validate';
import {
  COMPOSERS,
  isObject,
  mapSubschemas,
  type SchemaNode,
  type Subschema,
} from '@koa-lantern/validate/internal';

const isNode = (value: unknown): value is SchemaNode => isObject(value);
const hasReference = (schema: unknown): boolean => JSON.stringify(schema).includes('"$ref":');

/** Inside another schema, `#` means the outer one unless an `$id` stands between. */
export function embeddable<Schema extends object>(schema: Schema): Schema {
  if ('$id' in schema || !hasReference(schema)) return schema;
  const hash = createHash('sha256').update(JSON.stringify(schema)).digest('hex');
  return { ...schema, $id: `urn:koa-lantern:${hash.slice(0, 16)}` };
}

/**
 * The schema of an update: no field is required, and none that is absent gets a default. A field
 * that is sent replaces the stored one, so the schema of its value stays whole.
 */
export function partialOf(schema: object): object {
  const whole = embeddable(schema) as SchemaNode;
  const partial = loosen(whole, whole);
  return hasReference(partial) ? { ...partial, $defs: { whole } } : partial;
}

function loosen(given: SchemaNode, whole: SchemaNode): SchemaNode {
  const { $ref, ...own } = given;
  const node = mapSubschemas(own, (each, keyword) => {
    const isPart = isNode(each) && COMPOSERS.some((composer) => composer === keyword);
    return isPart ? loosen(each, whole) : anchored(each, whole);
  });
  for (const keyword of ['$id', '$anchor', '$defs', 'definitions', 'required', 'default']) {
    delete node[keyword];
  }
  const also = (part: SchemaNode): unknown => (node.allOf = [...(node.allOf ?? []), part]);
  if ($ref !== undefined) also(loosen(targetOf($ref, whole) ?? refuse($ref), whole));
  if (node.oneOf !== undefined) {
    // With nothing required, more than one branch may match.
    also({ anyOf: node.oneOf });
    delete node.oneOf;
    delete node.discriminator;
  }
  const certain = [...(given.required ?? [])];
  for (const [name, property] of Object.entries(node.properties ?? {})) {
    const plain = (node.properties![name] = withoutDefault(property));
    if (JSON.stringify(plain) !== JSON.stringify(property)) certain.push(name);
    if (!mayHideDefault(plain, whole)) continue;
    // A pattern applies only to what was sent.
    const pattern = `^${name.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')}$`;
    node.patternProperties = { ...node.patternProperties, [pattern]: plain };
    delete node.properties![name];
  }
  node.checks &&= node.checks.map((check) => adapt(check, certain, node));
  return node;
}

/** A check counts on the fields that the whole schema makes `certain`, so they come together. */
function adapt(check: Check, certain: string[], node: SchemaNode): Check {
  const { fields } = check;
  const needed = certain.filter((name) => fields?.includes(name) ?? true);
  for (const field of fields ?? []) {
    const earlier = node.dependentRequired as Record<string, string[]> | undefined;
    const others = new Set([...(earlier?.[field] ?? []), ...needed]);
    others.delete(field);
    if (others.size > 0) node.dependentRequired = { ...earlier, [field]: [...others] };
  }
  function applies(value: unknown): boolean {
    const isSent = (name: string): boolean => Object.hasOwn(Object(value) as object, name);
    return needed.every(isSent) && (fields?.some(isSent) ?? true);
  }
  const test: Check['test'] = (value, environment) =>
    !applies(value) || check.test(value, environment);
  // Only a function that is declared async runs under the validator's concurrency cap.
  const isAsync = check.test.constructor.name === 'AsyncFunction';
  return { ...check, test: isAsync ? async (...given) => await test(...given) : test };
}

function withoutDefault(schema: Subschema): Subschema {
  if (!isNode(schema)) return schema;
  const node = { ...schema };
  delete node.default;
  for (const keyword of COMPOSERS) node[keyword] &&= node[keyword].map(withoutDefault);
  return node;
}

/** Follows one reference, and assumes the worst of what it cannot see. */
function mayHideDefault(schema: Subschema, whole: SchemaNode, followed = false): boolean {
  if (!isNode(schema)) return false;
  if (schema.default !== undefined) return true;
  if (schema.$ref !== undefined) {
    const target = followed ? undefined : targetOf(schema.$ref, whole);
    if (target === undefined || mayHideDefault(target, whole, true)) return true;
  }
  const parts = COMPOSERS.flatMap((keyword) => schema[keyword] ?? []);
  return parts.some((part) => mayHideDefault(part, whole, followed));
}

/** Makes references within the schema point into the whole one. */
function anchored(schema: Subschema, whole: SchemaNode): Subschema {
  if (!isNode(schema) || '$id' in schema || !hasReference(schema)) return schema;
  const node = mapSubschemas(schema, (each) => anchored(each, whole));
  if (node.$ref?.startsWith('#')) node.$ref = `${String(whole.$id)}${node.$ref}`;
  return node;
}

function targetOf(reference: string, whole: SchemaNode): SchemaNode | undefined {
  const name = reference.replace(String(whole.$id), '').replace(/^#\/(?:\$defs|definitions)\//, '');
  const target = Object.entries({ ...(whole.definitions as object), ...(whole.$defs as object) })
    .filter((entry): entry is [string, SchemaNode] => isNode(entry[1]))
    .find(([key, each]) => key === name || each.$id === reference);
  return target?.[1];
}

function refuse(reference: string): never {
  throw optionError(
    `The schema of an update cannot be made from "$ref": "${reference}". Give the schema itself ` +
      'as "data", or one for updates as "updateData".',
  );
}
