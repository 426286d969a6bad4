import { learnedCount, withMemoryOf, type Memory } from '@koa-lantern/redact/internal';
import { memberOf, type Span } from './json-spans.js';

/** How many requests' secrets are kept. The lines of one request stand close together. */
const MAX_REQUESTS = 500;
const EVIDENCE = [
  'clientIp',
  'userId',
  'tenantId',
  'culture',
  'req.method',
  'req.route',
  'req.remoteAddress',
  'req.headers.host',
  'req.headers.user-agent',
];

/** Follows a secret through its line, and through the later lines of the same request. */
export class Memories {
  readonly #byRequest = new Map<string, Memory>();

  /** `mask` is run again if the line gave a secret away, since an earlier field may repeat it. */
  within<T>(root: Span | undefined, mask: () => T): T {
    const id = textAt(root, 'requestId') ?? textAt(root, 'reqId') ?? textAt(root, 'req.id');
    const memory: Memory = (id !== undefined && this.#byRequest.get(id)) || {};
    const evidence = [pathOf(root), ...EVIDENCE.map((path) => textAt(root, path))];
    memory.evidence = () => evidence;
    memory.path = evidence[0];
    const masked = withMemoryOf({ secrets: memory }, () => {
      const known = learnedCount();
      const first = mask();
      return learnedCount() > known ? mask() : first;
    });
    if (id !== undefined && memory.values !== undefined) {
      this.#byRequest.set(id, memory);
      const [oldest] = this.#byRequest.keys();
      if (this.#byRequest.size > MAX_REQUESTS) this.#byRequest.delete(oldest!);
    }
    return masked;
  }
}

/** The path of the request that a line is about. */
export function pathOf(root: Span | undefined): string | undefined {
  return textAt(root, 'req.url')
    ?.split('?', 1)[0]!
    .replace(/^\w+:\/\/[^/]*/, '');
}

function textAt(root: Span | undefined, path: string): string | undefined {
  return path.split('.').reduce(memberOf, root)?.text;
}
