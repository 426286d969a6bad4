import type { ErrorObject } from 'ajv';
import type { Finding } from '../finding.js';
import type { RuleFailure, Params } from '../rule.js';
import { KEYWORDS } from './keywords.js';

/** The parameters of Ajv's errors. Each keyword has some of them. */
interface AjvParams {
  limit: number;
  type: string | string[];
  format: string;
  property: string;
  missingProperty?: string;
  additionalProperty?: string;
  unevaluatedProperty?: string;
  propertyName?: string;
  allowedValue: unknown;
  allowedValues: unknown[];
  minContains: number;
  maxContains?: number;
}

export function keywordFinding(rule: string, failure?: RuleFailure): Finding {
  return { ...failure, rule, described: KEYWORDS[rule]! };
}

export function typeFinding(allowed: readonly string[]): Finding {
  // To tell a client that it may also send null helps nobody.
  const types = [...new Set(allowed)].filter((type, _, all) => type !== 'null' || all.length === 1);
  return types.length === 1
    ? keywordFinding(`type:${types[0]}`)
    : keywordFinding('type', { params: { types } });
}

/** A format of the app's own has the code and the words of `pattern`. */
export function formatFinding(name: string): Finding {
  const rule = `format:${name}`;
  return { rule, described: KEYWORDS[rule] ?? KEYWORDS.pattern! };
}

export function allowedParams(values: readonly unknown[]): Params {
  return { allowed: [...new Set(values.map((value) => JSON.stringify(value)))] };
}

/** Gives `undefined` for an error that only sums up those before it. */
export function findingOfError(error: ErrorObject): Finding | undefined {
  const { keyword } = error;
  const params = error.params as AjvParams;
  switch (keyword) {
    case 'if':
      return undefined;
    case 'false schema':
      return keywordFinding('false');
    case 'type':
      return typeFinding(String(params.type).split(','));
    case 'format':
      return formatFinding(params.format);
    case 'enum':
      return keywordFinding(keyword, { params: allowedParams(params.allowedValues) });
    case 'const':
      return keywordFinding(keyword, { params: allowedParams([params.allowedValue]) });
    case 'dependencies':
    case 'dependentRequired':
      return keywordFinding('dependentRequired', {
        property: params.missingProperty,
        related: params.property,
      });
    case 'contains': {
      const { minContains: min, maxContains: max } = params;
      return max === undefined
        ? keywordFinding(keyword, { params: { limit: min } })
        : keywordFinding('maxContains', { params: { min, max } });
    }
    default:
      return keywordFinding(keyword, {
        params: { limit: params.limit },
        property:
          params.missingProperty ??
          params.additionalProperty ??
          params.unevaluatedProperty ??
          params.propertyName,
      });
  }
}
