import { takes, type Catalogue, type Rule, type Wording } from '@koa-lantern/rules';
import {
  compileExactKeyword,
  compileRule,
  invalidSchema,
  type CompiledRule,
} from '@koa-lantern/rules/internal';
import type { Check, Severity } from '../keywords.js';
import { isObject, type SchemaNode } from '../schema/node.js';

/** One rule or check, at one place in a schema. */
export interface Use extends CompiledRule {
  node: SchemaNode;
  severity: Severity;
  check?: Check;
}

/** It runs after Ajv, and only if its value has passed. */
export function isDeferred({ check, test }: Use): boolean {
  return check !== undefined || test.async === true;
}

export function severityOf({ severity }: SchemaNode, rule: string): Severity {
  return (isObject(severity) ? severity[rule] : severity) ?? 'error';
}

/** All that is tested at `node` by functions of ours, and not by Ajv's code. */
export function usesOf(node: SchemaNode, catalogue: Catalogue): Use[] {
  const rules = Object.entries(node).flatMap(([keyword, argument]) => {
    if (!Object.hasOwn(catalogue, keyword)) return compileExactKeyword(keyword, argument) ?? [];
    if (!isObject(argument)) {
      throw invalidSchema(`"${keyword}" is a group of rules. Write { ${keyword}: { NAME: … } }.`);
    }
    const names = Object.keys(argument).filter((name) => argument[name] !== undefined);
    return names.map((name) => compileRule(keyword, catalogue[keyword]!, name, argument));
  });
  return [
    ...rules.map((rule) => ({ ...rule, node, severity: severityOf(node, rule.name) })),
    ...(node.checks ?? []).map((check) => useOfCheck(check, node)),
  ];
}

function useOfCheck(check: Check, node: SchemaNode): Use {
  const { code = 'VAL-GEN-017', message, severity = severityOf(node, 'checks') } = check;
  const wording: Wording =
    typeof message === 'string' ? { en: message } : { en: Object.values(message)[0]!, ...message };
  const test = {
    async: check.test.constructor.name === 'AsyncFunction',
    test: check.test.bind(check),
  } as Use['test'];
  const rule: Rule = {
    code,
    message: wording,
    takes: takes.flag,
    testsAbsent: true,
    compile: () => test,
  };
  return { name: 'checks', rule, test, node, severity, check };
}
