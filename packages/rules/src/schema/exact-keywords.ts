import { takes } from '../argument.js';
import type { CompiledRule } from '../compile-rule.js';
import { isMultiple, readDecimal } from '../decimal.js';
import { keyOf } from '../equality.js';
import type { Rule, SyncTest } from '../rule.js';
import { allowedParams } from './keyword-findings.js';
import { KEYWORDS } from './keywords.js';

/**
 * Our own test for a keyword that Ajv gets wrong, else `undefined`. Its `multipleOf` rounds, its
 * `uniqueItems` takes quadratic time, and its comparison throws on a key named `valueOf`.
 * The argument must have passed the meta-schema.
 */
export function compileExactKeyword(name: string, argument: unknown): CompiledRule | undefined {
  const test = testOf(name, argument);
  if (test === undefined) return undefined;
  const anything = takes.where('anything', () => true);
  const rule: Rule = {
    ...KEYWORDS[name]!,
    takes: anything,
    testsAbsent: true,
    compile: () => test,
  };
  return { name, rule, test };
}

function testOf(keyword: string, argument: unknown): SyncTest | undefined {
  if (keyword === 'multipleOf') return multipleOf(argument as number);
  if (keyword === 'uniqueItems' && argument === true) return { test: isUnique };
  if (keyword !== 'const' && keyword !== 'enum') return undefined;
  const allowed = keyword === 'enum' ? (argument as unknown[]) : [argument];
  if (allowed.every((each) => typeof each !== 'object' || each === null)) return undefined;
  const keys = new Set(allowed.map((each) => keyOf(each)));
  return { params: allowedParams(allowed), test: (value) => keys.has(keyOf(value)) };
}

function multipleOf(step: number): SyncTest {
  const exactStep = readDecimal(step)!;
  return {
    params: { step },
    test(value) {
      if (!Number.isFinite(value)) return true;
      if (Number.isSafeInteger(value) && Number.isSafeInteger(step))
        return Number(value) % step === 0;
      return isMultiple(readDecimal(value)!, exactStep);
    },
  };
}

function isUnique(value: unknown): boolean {
  return !Array.isArray(value) || new Set(value.map((item) => keyOf(item))).size === value.length;
}
