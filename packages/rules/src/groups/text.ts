import type { RuleGroup } from '../rule.js';

export const textRules = {} satisfies RuleGroup;
