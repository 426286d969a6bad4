import { fill, inCulture, type Translations } from './messages.js';
import type { Described, RuleFailure, Params, Test, Verdict } from './rule.js';

/** A rule that a value broke, before it is put into words. */
export interface Finding extends RuleFailure {
  /** Such as `text.slug` or `minLength`. */
  rule: string;
  described: Described;
}

export function findingsOf(
  rule: string,
  described: Described,
  test: Pick<Test, 'params'>,
  verdict: Verdict,
): Finding[] {
  if (verdict === true) return [];
  // A test that forgets to answer must not pass.
  const failures: readonly RuleFailure[] = verdict ? [verdict].flat() : [{}];
  return failures.map((failure) => ({
    ...failure,
    rule,
    described,
    params: { ...test.params, ...failure.params },
  }));
}

export interface Speaker {
  culture: string;
  translations?: Translations | undefined;
  /** Stands in place of the rule's own message. */
  template?: string | undefined;
}

/** `names` gives `field` and, for a finding with a related property, `other`. */
export function messageOf(finding: Finding, names: Params, speaker: Speaker): string {
  const { rule, variant, described } = finding;
  const wording = (variant !== undefined && described.variants?.[variant]) || described.message;
  const key = wording === described.message ? rule : `${rule}:${variant}`;
  const template =
    speaker.template ??
    inCulture(speaker.culture, (tag) => speaker.translations?.[tag]?.[key] ?? wording[tag]);
  return fill(template!, { ...finding.params, ...names });
}
