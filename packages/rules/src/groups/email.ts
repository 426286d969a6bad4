import type { RuleGroup } from '../rule.js';

export const emailRules = {} satisfies RuleGroup;
