import { currentContext } from '@koa-lantern/context';
import { invalidOption } from '@koa-lantern/shared';
import type { ContextHeader, FetchOptions } from './options.js';

export type HostFilter = (url: URL) => boolean;

const HOST = /^(\*\.)?([^\s/:*@?#[\]]+|\[[\da-f:.]+\])(?::(\d{1,5}))?$/i;
const PRINTABLE = /^[ -~]{1,1024}$/;

export function compileHosts(owner: string, hosts: FetchOptions['hosts']): HostFilter {
  if (hosts === undefined) return () => true;
  const tests = hosts.map((host, index): HostFilter => {
    const [, wildcard, name, port] = HOST.exec(host) ?? [];
    if (name === undefined || !URL.canParse(`http://${name}`)) {
      const expected = 'a host such as "api.example.com", "*.internal" or "localhost:8080"';
      throw invalidOption(owner, `hosts[${index}]`, expected, host);
    }
    const { hostname } = new URL(`http://${name}`);
    return (url) =>
      (wildcard ? url.hostname.endsWith(`.${hostname}`) : url.hostname === hostname) &&
      (port === undefined || port === (url.port || (url.protocol === 'https:' ? '443' : '80')));
  });
  return (url) => tests.some((test) => test(url));
}

/** Gives the function that adds the context's headers, apart from those that the caller has set. */
export function compileContextHeaders(options: FetchOptions): (headers: Headers) => void {
  const { correlationHeader = 'X-Correlation-Id', contextHeaders } = options;
  const sources = Object.entries<ContextHeader>({
    ...(correlationHeader && { [correlationHeader]: 'correlationId' }),
    ...contextHeaders,
  });
  return (headers) => {
    const context = currentContext();
    if (context === undefined) return;
    for (const [name, source] of sources) {
      try {
        const value = typeof source === 'function' ? source(context) : context[source];
        const isScalar = ['string', 'number', 'boolean'].includes(typeof value);
        // fetch would refuse other characters, and so fail the call.
        if (isScalar && PRINTABLE.test(String(value)) && !headers.has(name)) {
          headers.set(name, String(value));
        }
      } catch {
        // Such as `context.user.id` with no user: there is no value to send.
      }
    }
  };
}
