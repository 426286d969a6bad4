import type { RuleGroup } from '../rule.js';

export const phoneRules = {} satisfies RuleGroup;
