const BY_LABEL = new Map([
  ...Object.entries({ trace: 1, debug: 5, info: 9, warn: 13, error: 17, fatal: 21 }),
  // The names that syslog adds, as OpenTelemetry's log data model maps them.
  ...Object.entries({ notice: 10, warning: 13, crit: 18, critical: 18, alert: 19, emerg: 21 }),
]);
const PINO_LABELS = ['trace', 'debug', 'info', 'warn', 'error', 'fatal'];

export interface Severity {
  severityNumber: number;
  severityText: string | undefined;
}

/** A custom level with an unknown name falls between its neighbours: 35 is INFO3. */
export function severityOf(level: unknown, label?: string): Severity {
  const severityText =
    label ?? (typeof level === 'string' ? level : PINO_LABELS[Number(level) / 10 - 1]);
  const byNumber = typeof level === 'number' ? Math.floor(level * 0.4) - 3 : undefined;
  const severityNumber =
    BY_LABEL.get(severityText?.toLowerCase() ?? '') ??
    (byNumber === undefined ? 0 : Math.min(Math.max(byNumber, 1), 24));
  return { severityNumber, severityText };
}
