const QUIET_MS = 60_000;
const warnedAt = new Map<string, number>();

/** Warns on standard error, at most once a minute for each `subject`. */
export function warn(subject: string, message: string): void {
  const now = performance.now();
  if (now - (warnedAt.get(subject) ?? -QUIET_MS) < QUIET_MS) return;
  warnedAt.set(subject, now);
  process.emitWarning(message, { code: 'LANTERN_TELEMETRY' });
}

/** An error's code or class. Its message may quote a URL with a password, or the data. */
export function kindOf(error: unknown): string {
  const { code, name } = Object(error) as { code?: unknown; name?: unknown };
  const kind = String(code ?? name);
  return /^\w{1,64}$/.test(kind) && kind !== 'undefined' ? kind : 'Error';
}

/** A fault in telemetry never fails a request, and a subscriber that throws ends the process. */
export function guarded<Args extends unknown[], Result>(
  what: string,
  work: (...args: Args) => Result,
): (...args: Args) => Result | undefined {
  return (...args) => {
    try {
      return work(...args);
    } catch (error) {
      warn(what, `OpenTelemetry: ${what} failed with ${kindOf(error)}.`);
      return undefined;
    }
  };
}
