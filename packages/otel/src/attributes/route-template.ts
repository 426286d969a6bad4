/** `:token`, `*rest` or `{token}`, with a short prefix, a pattern or a second parameter. */
const PARAMETER = /^(?:[a-z]*[-._@])?(?::[A-Za-z_$]|\*|\{[\w$]+\})[\w$:.*+?^|(){}[\]\\-]*$/;

/**
 * A redactor that knows the route `/reset/:token` masks whatever follows `/reset/`, the parameter's
 * name too. This undoes that, and only that: a value in a route that is no true template stays
 * masked, and so does a parameter that `mask` takes for a secret by itself.
 */
export function restoreParameters(
  given: string,
  masked: string,
  mask: (part: string) => string,
): string {
  const isParameter = (part: string): boolean => PARAMETER.test(part) && mask(part) === part;
  const before = given.split(/([/\s])/);
  const after = masked.split(/([/\s])/);
  if (before.length === after.length) {
    return before.map((part, at) => (isParameter(part) ? part : after[at])).join('');
  }
  // One mask covers a wildcard and all that follows it.
  const at = before.findIndex((part, index) => part !== after[index]);
  const rest = before.slice(at).join('');
  const isWildcard = rest.startsWith('*') && isParameter(before[at]!);
  return isWildcard && mask(rest) === rest ? given : masked;
}
