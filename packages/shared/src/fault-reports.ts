const QUIET_MS = 60_000;

interface Times<Subject> {
  get(subject: Subject): number | undefined;
  set(subject: Subject, time: number): unknown;
}

/** Says yes at most once a minute for each `subject`, and notes the time in `warnedAt`. */
export function mayWarn<Subject>(warnedAt: Times<Subject>, subject: Subject): boolean {
  const now = performance.now();
  if (now - (warnedAt.get(subject) ?? -QUIET_MS) < QUIET_MS) return false;
  warnedAt.set(subject, now);
  return true;
}

/** An error's code or class. Its message may quote the data, or a URL with a password. */
export function kindOf(error: unknown): string {
  const { code, name } = Object(error) as { code?: unknown; name?: unknown };
  // A number may be an HTTP status, but that of a DOMException says less than its name.
  const kind = error instanceof DOMException ? name : (code ?? name);
  const isPlain = typeof kind === 'string' || typeof kind === 'number';
  return isPlain && /^\w{1,64}$/.test(String(kind)) ? String(kind) : 'Error';
}
