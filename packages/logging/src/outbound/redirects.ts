import type { HostFilter } from './propagation.js';

type Input = Parameters<typeof fetch>[0];

const REDIRECTS = [301, 302, 303, 307, 308];
const MAX_REDIRECTS = 20;
const BODY_HEADERS = ['encoding', 'language', 'location', 'type', 'length'].map(
  (name) => `content-${name}`,
);
const CREDENTIALS = ['authorization', 'proxy-authorization', 'cookie', 'host'];

export interface Hop {
  input: Input;
  init: RequestInit & { headers: Headers };
  url: URL;
  method: string;
}

/**
 * Follows redirects by the Fetch standard's rules. fetch itself would carry the headers that we
 * `added` to any host that a listed one points at.
 */
export async function fetchWithin(
  send: typeof fetch,
  first: Hop,
  added: readonly string[],
  isListed: HostFilter,
): Promise<Response> {
  const request = first.input instanceof Request ? first.input : undefined;
  // A Request's body can be read once, and a 307 asks for it again.
  const spare = request?.body && first.init.body === undefined ? request.clone() : undefined;
  let { input, init, url, method } = first;
  for (let count = 0; ; count++) {
    const response = await send(input, { ...init, redirect: 'manual' });
    const location = REDIRECTS.includes(response.status) && response.headers.get('location');
    if (!location) {
      if (spare && !spare.bodyUsed) spare.body?.cancel().catch(() => {});
      return count === 0
        ? response
        : Object.defineProperty(response, 'redirected', { value: true });
    }
    response.body?.cancel().catch(() => {});
    const target = URL.canParse(location, url.href) ? new URL(location, url) : undefined;
    if (count === MAX_REDIRECTS) throw failure('redirect count exceeded');
    if (!target || !/^https?:$/.test(target.protocol)) throw failure('invalid redirect location');

    const headers = new Headers(init.headers);
    const toGet =
      response.status === 303 ? method !== 'HEAD' : response.status < 303 && method === 'POST';
    const drop = [
      ...(toGet ? BODY_HEADERS : []),
      ...(target.origin === url.origin ? [] : CREDENTIALS),
      ...(isListed(target) ? [] : added),
    ];
    for (const name of drop) headers.delete(name);
    if (toGet) method = 'GET';
    let body = toGet ? null : init.body;
    if (body === undefined && spare) body = await spare.arrayBuffer();
    if (typeof body === 'object' && body && Symbol.asyncIterator in body) {
      throw failure('a stream body cannot be sent again after a redirect');
    }
    init = { signal: request?.signal, ...init, method, headers, body };
    input = url = target;
  }
}

function failure(reason: string): TypeError {
  return new TypeError('fetch failed', { cause: new Error(reason) });
}
