import type { RuleGroup } from '../rule.js';

export const timeRules = {} satisfies RuleGroup;
