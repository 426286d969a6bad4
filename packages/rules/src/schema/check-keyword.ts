import type { ValidateFunction } from 'ajv';
import { invalidSchema } from '../compile-rule.js';
import { createEnvironment } from '../environment.js';
import { findingsOf, type Finding } from '../finding.js';
import type { Verdict } from '../rule.js';
import { checkAgainstMetaSchema, createAjv } from './ajv.js';
import { compileExactKeyword } from './exact-keywords.js';
import { findingOfError } from './keyword-findings.js';
import { KEYWORDS } from './keywords.js';

type Checker = (value: unknown) => Finding[];

const MAX_CACHED = 200;
const cache = new Map<string, Checker>();

/** Checks a value against one JSON Schema keyword. */
export function checkKeyword(keyword: string, argument: unknown, value: unknown): Finding[] {
  const key = JSON.stringify([keyword, argument]);
  let checker = cache.get(key);
  if (checker === undefined) {
    if (cache.size >= MAX_CACHED) cache.clear();
    cache.set(key, (checker = compile(keyword, argument)));
  }
  return checker(value);
}

function compile(keyword: string, argument: unknown): Checker {
  if (!Object.hasOwn(KEYWORDS, keyword) && keyword !== 'format') {
    throw invalidSchema(
      `There is no rule "${keyword}". Name a JSON Schema keyword such as "minLength", or a group ` +
        'and its rule such as "text.slug".',
    );
  }
  const schema = { [keyword]: argument };
  checkAgainstMetaSchema(schema);
  const exact = compileExactKeyword(keyword, argument);
  if (exact !== undefined) {
    const { rule, test } = exact;
    return (value) =>
      findingsOf(keyword, rule, test, test.test(value, createEnvironment({})) as Verdict);
  }
  let validate: ValidateFunction;
  try {
    validate = createAjv({ ownProperties: true }).compile(schema);
  } catch (cause) {
    throw invalidSchema(`"${keyword}": ${(cause as Error).message}.`, { cause });
  }
  return (value) => {
    if (validate(value)) return [];
    // The errors of a union's branches, and the like, are summed up by the keyword's own.
    const own = validate.errors!.filter(({ schemaPath }) => schemaPath === `#/${keyword}`);
    return (own.length > 0 ? own : validate.errors!).flatMap((each) => findingOfError(each) ?? []);
  };
}
