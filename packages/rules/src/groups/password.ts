import type { RuleGroup } from '../rule.js';

export const passwordRules = {} satisfies RuleGroup;
