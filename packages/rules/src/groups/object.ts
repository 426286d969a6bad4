import type { RuleGroup } from '../rule.js';

export const objectRules = {} satisfies RuleGroup;
