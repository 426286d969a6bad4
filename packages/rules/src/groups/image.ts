import type { RuleGroup } from '../rule.js';

export const imageRules = {} satisfies RuleGroup;
