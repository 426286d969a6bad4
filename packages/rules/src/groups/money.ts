import type { RuleGroup } from '../rule.js';

export const moneyRules = {} satisfies RuleGroup;
