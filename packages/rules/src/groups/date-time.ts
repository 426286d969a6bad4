import type { RuleGroup } from '../rule.js';

export const dateTimeRules = {} satisfies RuleGroup;
