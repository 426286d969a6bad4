import type { RuleGroup } from '../rule.js';

export const locationRules = {} satisfies RuleGroup;
