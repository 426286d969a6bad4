import type { RuleGroup } from '../rule.js';

export const uuidRules = {} satisfies RuleGroup;
