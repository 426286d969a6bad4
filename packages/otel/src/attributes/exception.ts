/** An error as a redactor or pino's serializer gives it. */
export interface ErrorFields {
  type?: unknown;
  message?: unknown;
  stack?: unknown;
  cause?: unknown;
}

const MAX_CAUSES = 8;

export function looksLikeError(value: unknown): value is ErrorFields {
  if (typeof value !== 'object' || value === null) return false;
  const { message, stack } = value as ErrorFields;
  return typeof message === 'string' && typeof stack === 'string';
}

/** `error` must be masked already. */
export function exceptionAttributes(error: unknown): Record<string, string> {
  if (typeof error !== 'object' || error === null) return { 'exception.message': String(error) };
  const { type, message, stack, cause } = error as ErrorFields;
  const attributes: Record<string, string> = {};
  if (typeof type === 'string') attributes['exception.type'] = type;
  if (typeof message === 'string') attributes['exception.message'] = message;
  if (typeof stack === 'string') attributes['exception.stacktrace'] = stack + causesOf(cause);
  return attributes;
}

function causesOf(cause: unknown, depth = 0): string {
  if (!looksLikeError(cause) || depth === MAX_CAUSES) return '';
  return `\nCaused by: ${String(cause.stack)}${causesOf(cause.cause, depth + 1)}`;
}
