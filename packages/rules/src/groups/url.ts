import type { RuleGroup } from '../rule.js';

export const urlRules = {} satisfies RuleGroup;
