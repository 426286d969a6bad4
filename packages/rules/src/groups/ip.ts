import type { RuleGroup } from '../rule.js';

export const ipRules = {} satisfies RuleGroup;
