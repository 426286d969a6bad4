import { keywordFinding } from '@koa-lantern/rules/internal';
import type { Issue } from '../report/issues.js';
import { escapeToken } from '../schema/node.js';
import type { StandardIssue } from './contract.js';
import { READERS } from './rules.js';

/** The stock messages of Zod and Valibot. Ours say the same in the client's language, and name the field. */
const STOCK = [
  /^(?:Invalid (?:input|option|number|string): (?:expected|must (?:be|match))|Too (?:small|big): expected) /,
  /^(?:Unrecognized keys?: |Invalid (?:input|email address|UUID|URL|ISO date(?:time)?)$)/,
  /^Invalid [\w -]+: (?:Expected .* but r|R)eceived /s,
];
/** The stock messages that end in the value, which may be a secret: of Valibot, Zod 3, Effect, ArkType and Yup. */
const QUOTING = [
  /^(Invalid [\w -]+(?:: Expected .*?)?)(?:: Received| but received) .*$/s,
  /^(Invalid enum value\. Expected .*?), received '.*$/s,
  /^(Expected .*?), actual .*$/s,
  /^(.*?must .*?) \((?:was |\w*Error: ).*\)$/s,
  /^(.*? must be a `\w+` type), but the final value was: .*$/s,
];

/** A library's issues as ours, up to a little past `limit`. `value` is what it was given. */
export function issuesOfStandard(
  found: readonly StandardIssue[],
  vendor: string,
  value: unknown,
  limit: number,
): Issue[] {
  const issues: Issue[] = [];
  for (const issue of found) {
    if (issues.length > limit) break;
    const path = Array.from(issue.path ?? [], (step) =>
      String(typeof step === 'object' ? step.key : step),
    );
    const pointer = path.map((key) => `/${escapeToken(key)}`).join('');
    const { code, errors, keys } = issue;
    // ArkType makes one issue of all rules that a value breaks.
    const each =
      code === 'intersection' && Array.isArray(errors) ? (errors as StandardIssue[]) : [issue];
    for (const one of each) {
      const isMissing = !isCheck(one) && valueAt(value, path) === undefined;
      const known = isMissing ? keywordFinding('required') : READERS.get(vendor)?.(one);
      const finding = known ?? keywordFinding('not');
      const own = QUOTING.reduce(
        (text, pattern) => text.replace(pattern, '$1'),
        String(one.message),
      );
      const message = (known && isStock(one)) || own === 'Invalid input' ? undefined : own;
      const names =
        code === 'unrecognized_keys' ? (keys as string[]).slice(0, limit + 1) : [undefined];
      for (const property of names)
        issues.push({ finding: { ...finding, property }, pointer, message });
    }
  }
  // A failure with no issue must not pass.
  return issues.length > 0 ? issues : [{ finding: keywordFinding('not'), pointer: '' }];
}

/** A refinement may put its issue on any field, and a transform may have made the field. */
function isCheck({ code, kind }: StandardIssue): boolean {
  return (
    kind === 'validation' ||
    /^(?:custom|predicate|invalid_format|too_small|too_big|not_multiple_of)$/.test(String(code))
  );
}

function isStock({ message, expected, meta }: StandardIssue): boolean {
  if (meta === undefined) return STOCK.some((pattern) => pattern.test(message));
  // ArkType's own keywords have a description too.
  const { description, keyword, format } = meta as Record<string, unknown>;
  const isDescribed = description !== undefined && (keyword ?? format) === undefined;
  return !isDescribed && message.includes(`must be ${String(expected)}`);
}

function valueAt(root: unknown, path: readonly string[]): unknown {
  // Below a text, the path leads into what a transform has made of it.
  const step = (value: unknown, key: string): unknown =>
    typeof value === 'object' && value !== null ? Reflect.get(value, key) : value;
  return path.reduce(step, root);
}
