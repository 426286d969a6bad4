import { kindOf, mayWarn } from '@koa-lantern/shared';

export { kindOf };

const warnedAt = new Map<string, number>();

/** Warns on standard error, at most once a minute for each `subject`. */
export function warn(subject: string, message: string): void {
  if (mayWarn(warnedAt, subject)) process.emitWarning(message, { code: 'LANTERN_TELEMETRY' });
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
