import type { Finding } from '../finding.js';

export function checkKeyword(_keyword: string, _argument: unknown, _value: unknown): Finding[] {
  return [];
}
