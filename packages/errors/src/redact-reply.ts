import type { RequestContext } from '@koa-lantern/context';
import type { Redactor } from '@koa-lantern/redact';
import { TRUNCATED } from '@koa-lantern/redact/internal';

/** A client chooses the names of its fields, and each comes back up to three times an error. */
const MAX_TEXT = 2048;

/**
 * A copy of `body` with every string and key masked as text. `redactor.value` would also mask by
 * key, and so hide the messages in `{ "password": ["…"] }`.
 */
export function redactReply(body: object, redactor: Redactor, context?: RequestContext): object {
  function maskText(text: string): string {
    // The ids were checked when they came in, and must match the log's.
    if (text === context?.requestId || text === context?.correlationId) return text;
    if (text.length <= MAX_TEXT) return redactor.text(text);
    const head = text.slice(0, MAX_TEXT).replace(/[\uD800-\uDBFF]$/, '');
    return redactor.text(head, undefined, { truncated: true }) + TRUNCATED;
  }

  /** A pointer's escapes would hide a secret that has a slash in it, such as a URL's password. */
  function maskPointer(pointer: string): string {
    if (!pointer.includes('~')) return maskText(pointer);
    const plain = pointer.replaceAll('~1', '/').replaceAll('~0', '~');
    const masked = maskText(plain);
    return masked === plain ? maskText(pointer) : masked;
  }

  function mask(value: unknown): unknown {
    if (typeof value === 'string') return maskText(value);
    if (typeof value !== 'object' || value === null) return value;
    if (Array.isArray(value)) return value.map(mask);
    const entries = new Map<string, unknown>();
    for (const [key, item] of Object.entries(value)) {
      const name = maskText(key);
      const masked = key === 'pointer' && typeof item === 'string' ? maskPointer(item) : mask(item);
      // Two fields may be masked to the same name.
      const earlier = entries.get(name);
      entries.set(name, Array.isArray(earlier) ? earlier.concat(masked) : masked);
    }
    return Object.fromEntries(entries);
  }

  // What JSON cannot hold fails here, while the reply can still be replaced.
  return mask(JSON.parse(JSON.stringify(body))) as object;
}
