import type { RuleGroup } from '../rule.js';

export const dateRules = {} satisfies RuleGroup;
