import type { Redactor } from '@koa-lantern/redact';

/**
 * Masks the objects that a message takes in with `%o`, `%O` or `%j`. Once pino has made JSON of
 * them, a Buffer is a list of numbers and a response has spilled its socket.
 */
export function maskFormatArguments<Args extends unknown[]>(args: Args, redactor: Redactor): Args {
  let index = typeof args[0] === 'string' ? 0 : 1;
  const message = args[index];
  if (args.length <= index + 1 || typeof message !== 'string') return args;
  const masked = [...args] as Args;
  for (const [placeholder] of message.matchAll(/%[%sdifoOj]/g)) {
    if (placeholder === '%%') continue;
    const value = args[++index];
    if (typeof value === 'object' && /[oOj]/.test(placeholder)) {
      masked[index] = redactor.value(value);
    }
  }
  return masked;
}
