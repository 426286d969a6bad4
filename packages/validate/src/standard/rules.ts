// Which rule of ours an issue of Zod, Valibot or ArkType stands for. It gives the error its code.
import {
  allowedParams,
  formatFinding,
  KEYWORDS,
  keywordFinding,
  typeFinding,
  type Finding,
} from '@koa-lantern/rules/internal';
import type { StandardIssue } from './contract.js';

type Reader = (issue: StandardIssue) => Finding | undefined;

const TYPES = /^(?:string|number|integer|boolean|array|object|null)$/;
const FORMATS: Readonly<Record<string, string>> = {
  url: 'uri',
  guid: 'uuid',
  datetime: 'date-time',
  iso_date: 'date',
  iso_timestamp: 'date-time',
};

function ofType(name: unknown): Finding | undefined {
  const type = String(name)
    .replace(/^(?:int|safe_?int(?:eger)?)$/, 'integer')
    .replace(/^.*tuple.*$/, 'array')
    .replace(/^(?:.*object.*|record)$/, 'object');
  return TYPES.test(type) ? typeFinding([type]) : undefined;
}

function ofFormat(name: unknown): Finding | undefined {
  const format = FORMATS[String(name)] ?? String(name);
  return format !== 'regex' && `format:${format}` in KEYWORDS ? formatFinding(format) : undefined;
}

function ofLimit(
  end: 'min' | 'max',
  limit: unknown,
  value: unknown,
  isExclusive = false,
): Finding | undefined {
  if (typeof limit !== 'number') return undefined;
  const ofNumber = isExclusive ? `exclusiveM${end.slice(1)}imum` : `${end}imum`;
  const kinds: Record<string, string> = { string: `${end}Length`, number: ofNumber };
  const rule = Array.isArray(value) ? `${end}Items` : kinds[typeof value];
  return rule === undefined ? undefined : keywordFinding(rule, { params: { limit } });
}

function ofValues(values: unknown): Finding | undefined {
  const isJson = Array.isArray(values) && values.every((each) => typeof each !== 'bigint');
  if (!isJson || values.length === 0) return undefined;
  return keywordFinding(values.length > 1 ? 'enum' : 'const', { params: allowedParams(values) });
}

const ofStep = (step: unknown): Finding =>
  keywordFinding('multipleOf', { params: { step: String(step) } });

/** `origin` names what a limit was applied to, which a transform may have made of the value. */
const SAMPLES: Readonly<Record<string, unknown>> = { string: '', number: 0, int: 0, array: [] };

const zod: Reader = (issue) => {
  const measured = SAMPLES[String(issue.origin ?? issue.type)];
  switch (issue.code) {
    case 'invalid_type':
      return ofType(issue.expected);
    case 'too_small':
      return ofLimit('min', issue.minimum, measured, issue.inclusive === false);
    case 'too_big':
      return ofLimit('max', issue.maximum, measured, issue.inclusive === false);
    case 'invalid_format':
      return ofFormat(issue.format) ?? keywordFinding('pattern');
    case 'invalid_value':
    case 'invalid_enum_value':
      return ofValues(issue.values ?? issue.options);
    case 'invalid_union':
      return ofValues(issue.options) ?? keywordFinding('anyOf');
    case 'not_multiple_of':
      return ofStep(issue.divisor ?? issue.multipleOf);
    case 'unrecognized_keys':
      return keywordFinding('additionalProperties');
    default:
      return undefined;
  }
};

const valibot: Reader = ({ type, expected, requirement, input }) => {
  const [, end] = /^(min|max|gt|lt)_(?:length|value)$/.exec(String(type)) ?? [];
  if (end !== undefined)
    return ofLimit(
      end === 'min' || end === 'gt' ? 'min' : 'max',
      requirement,
      input,
      end.length === 2,
    );
  if (type === 'union') return keywordFinding('anyOf');
  if (type === 'non_empty') return ofLimit('min', 1, input);
  if (type === 'multiple_of') return ofStep(requirement);
  if (type === 'strict_object' && expected === 'never')
    return keywordFinding('additionalProperties');
  if (['picklist', 'enum', 'literal', 'variant'].includes(String(type))) {
    const allowed = String(expected)
      .replace(/^\((.*)\)$/s, '$1')
      .split(' | ');
    return keywordFinding(allowed.length > 1 ? 'enum' : 'const', { params: { allowed } });
  }
  return (
    ofType(type) ??
    ofFormat(type) ??
    (requirement instanceof RegExp ? keywordFinding('pattern') : undefined)
  );
};

const arktype: Reader = (issue) => {
  const { code, rule, data, meta } = issue;
  const [, end] = /^(min|max)(?:Length)?$/.exec(String(code)) ?? [];
  if (end !== undefined) return ofLimit(end as 'min' | 'max', rule, data, issue.exclusive === true);
  if (code === 'domain') return ofType(issue.domain);
  if (code === 'proto') return issue.proto === Array ? ofType('array') : undefined;
  if (code === 'divisor') return rule === 1 ? ofType('integer') : ofStep(rule);
  if (code === 'unit') return ofValues([issue.unit]);
  if (code === 'discriminant')
    return issue.discriminantKind === 'unit' ? ofValues(issue.cases) : undefined;
  if (code === 'undeclared' || issue.expected === 'removed')
    return keywordFinding('additionalProperties');
  const format = ofFormat((meta as { format?: string } | undefined)?.format);
  return format ?? (code === 'pattern' ? keywordFinding('pattern') : undefined);
};

export const READERS: ReadonlyMap<string, Reader> = new Map(
  Object.entries({ zod, valibot, arktype }),
);
