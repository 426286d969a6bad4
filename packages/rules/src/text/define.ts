import { takes } from '../argument.js';
import { reading, readText, type Rule, type Wording } from '../rule.js';

/** A rule on text that has nothing to set. */
export function textRule(
  code: string,
  about: string,
  test: RegExp | ((text: string) => boolean),
  message: Wording,
): Rule<true> {
  const passes = test instanceof RegExp ? (text: string) => test.test(text) : test;
  return { code, about, message, takes: takes.flag, compile: () => reading(readText, passes) };
}
