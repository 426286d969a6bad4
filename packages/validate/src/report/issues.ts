import {
  allowedParams,
  findingOfError,
  keywordFinding,
  typeFinding,
  type Finding,
} from '@koa-lantern/rules/internal';
import type { ErrorObject } from 'ajv';
import { USES } from '../engine/ajv-keywords.js';
import type { CompiledSchema } from '../engine/compiled-schema.js';
import type { AjvError } from '../engine/pass.js';
import type { Use } from '../engine/use.js';
import { escapeToken, type SchemaNode } from '../schema/node.js';

/** A finding at its place in the data. */
export interface Issue {
  finding: Finding;
  /** Of the value that the rule was given. The finding may name a property of it. */
  pointer: string;
  /** Where the rule stands. */
  node?: SchemaNode | undefined;
  /** All the properties that a check reads. */
  fields?: readonly string[] | undefined;
  /** In another library's words. It is no template. */
  message?: string | undefined;
}

const MISSING = new Set(['required', 'dependentRequired', 'object.requiredIf']);

export function pointerOf({ pointer, finding: { property } }: Issue): string {
  return property === undefined ? pointer : `${pointer}/${escapeToken(property)}`;
}

/**
 * What Ajv's errors mean to a client, up to a little past `limit`. A value of the wrong type has
 * that one issue.
 */
export function issuesOf(
  errors: readonly AjvError[],
  { origins, possible }: CompiledSchema,
  limit: number,
): Issue[] {
  const issues: Issue[] = [];
  const seen = new Set<AjvError>();

  function read(list: readonly AjvError[]): void {
    const mistyped = new Set(list.filter(isTypeError).map(({ instancePath }) => instancePath));
    let branches: AjvError[][] = [];
    for (const error of list) {
      if (issues.length > limit && withoutEchoes(issues).length > limit) return;
      if (error.keyword === undefined) {
        branches.push(error.branch);
        continue;
      }
      const isNew = !seen.has(error);
      seen.add(error);
      if (isNew && (error.keyword === 'type' || !mistyped.has(error.instancePath))) {
        readOne(error, branches);
      }
      branches = [];
    }
  }

  function readOne(error: ErrorObject, branches: AjvError[][]): void {
    const { keyword, instancePath: pointer, params } = error;
    if (keyword === USES) {
      const { findings, use } = params as { findings: Finding[]; use: Use };
      return findings.forEach((finding) => issues.push({ finding, pointer, node: use.node }));
    }
    const node = origins.get(error.parentSchema);
    if (keyword === 'anyOf' || (keyword === 'oneOf' && params.passingSchemas === null)) {
      const meant = readUnion(pointer, branches);
      if (Array.isArray(meant)) return read(meant);
      if (meant !== undefined) return void issues.push({ node, ...meant });
    }
    if (keyword === 'unevaluatedProperties' && isKnockOn(error, node)) return;
    const finding = findingOfError(error);
    if (finding !== undefined) issues.push({ finding, pointer, node });
  }

  /** A subschema that fails evaluates nothing, which does not make its properties unknown. */
  function isKnockOn({ instancePath, params }: ErrorObject, node: SchemaNode | undefined): boolean {
    const name = params.unevaluatedProperty as string;
    return (
      possible
        .expand(node)
        .flatMap((each) => [each, ...possible.expand(each.if)])
        .some(({ properties = {} }) => Object.hasOwn(properties, name)) &&
      issues.some(
        ({ finding, pointer }) =>
          finding.rule !== 'unevaluatedProperties' && `${pointer}/`.startsWith(`${instancePath}/`),
      )
    );
  }

  read(errors);
  return withoutEchoes(issues);
}

/** A field that is reported as missing cannot match another, which needs no saying. */
function withoutEchoes(issues: Issue[]): Issue[] {
  const isMismatch = ({ finding }: Issue): boolean => finding.rule === 'object.sameAs';
  if (!issues.some(isMismatch)) return issues;
  const missing = new Set(issues.filter(({ finding }) => MISSING.has(finding.rule)).map(pointerOf));
  const isEcho = ({ pointer, finding: { property, related } }: Issue): boolean =>
    [property, related].some((name) => name && missing.has(`${pointer}/${escapeToken(name)}`));
  return issues.filter((issue) => !isMismatch(issue) || !isEcho(issue));
}

/** The pointers of the values that match no branch of their union, or too many. */
export function failedUnions(errors: readonly AjvError[]): Set<string> {
  const isUnion = (error: AjvError): error is ErrorObject =>
    error.keyword === 'anyOf' || error.keyword === 'oneOf';
  return new Set(errors.filter(isUnion).map(({ instancePath }) => instancePath));
}

function isTypeError(error: AjvError): error is ErrorObject {
  return error.keyword === 'type';
}

/** The errors of the branch that the client meant, or one issue that sums up all branches. */
function readUnion(pointer: string, branches: AjvError[][]): AjvError[] | Issue | undefined {
  const at = (
    branch: AjvError[],
    keywords: string[],
    isPlace: (path: string) => boolean,
  ): ErrorObject[] =>
    branch.filter(
      (error): error is ErrorObject =>
        keywords.includes(error.keyword ?? '') && isPlace((error as ErrorObject).instancePath),
    );
  const isHere = (path: string): boolean => path === pointer;
  const isProperty = (path: string): boolean => path.lastIndexOf('/') === pointer.length;
  const typeErrors = branches.map((branch) => at(branch, ['type'], isHere)[0]);
  const literalErrors = branches.map((branch) => at(branch, ['const', 'enum'], isHere)[0]);

  const typed = branches.filter((_branch, index) => typeErrors[index] === undefined);
  const open = typed.filter((branch) => at(branch, ['const', 'enum'], isHere).length === 0);
  if (open.length === 0) {
    const literals = literalErrors.filter((error) => error !== undefined);
    const types = typeErrors.flatMap((error) =>
      error ? String(error.params.type).split(',') : [],
    );
    const hasFreeType = typeErrors.some(
      (error, index) => error && error.params.type !== 'null' && !literalErrors[index],
    );
    if (literals.length > 0 && (typed.length > 0 || !hasFreeType)) return oneOf(pointer, literals);
    return types.length > 0 ? { pointer, finding: typeFinding(types) } : undefined;
  }
  if (open.length === 1) return open[0];

  // In a tagged union, one property fails with a fixed value in all branches but the one meant.
  const tagErrors = open.map((branch) => at(branch, ['const', 'enum'], isProperty));
  const tag = tagErrors[0]!.find(({ instancePath }) =>
    tagErrors.every((errors) => errors.some((error) => error.instancePath === instancePath)),
  )?.instancePath;
  if (tag !== undefined) {
    return oneOf(
      tag,
      tagErrors.flat().filter(({ instancePath }) => instancePath === tag),
    );
  }
  const tagged = open.filter((_branch, index) => tagErrors[index]!.length === 0);
  const [best, next] = (tagged.length > 0 ? tagged : open).toSorted((a, b) => a.length - b.length);
  return next === undefined || best!.length < next.length ? best : undefined;
}

function oneOf(pointer: string, errors: ErrorObject[]): Issue {
  const allowed = errors.flatMap(
    ({ params }) => (params.allowedValues ?? [params.allowedValue]) as unknown[],
  );
  return { pointer, finding: keywordFinding('enum', { params: allowedParams(allowed) }) };
}
