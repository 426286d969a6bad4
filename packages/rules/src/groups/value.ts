import type { RuleGroup } from '../rule.js';

export const valueRules = {} satisfies RuleGroup;
