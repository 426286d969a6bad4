import { checkOptions, is } from '@koa-lantern/shared';
import type { Context } from 'koa';
import { hopsOf } from '../address/chain.js';
import { normaliseAddress, normalisePeer } from '../address/normalise.js';
import { compileRanges } from '../address/ranges.js';
import type { Enricher } from '../enricher.js';
import { PRIORITIES } from '../priorities.js';

export interface ClientIpOptions {
  /**
   * Your proxies: addresses, CIDRs, `'loopback'` or `'private'`; or how many of them every request
   * passes; or `false` for none. Default: as Koa's `app.proxy` and `app.maxIpsCount` say.
   */
  trustProxy?: string | readonly string[] | number | false;
  /**
   * The one header that your proxies write: `X-Forwarded-For`, `Forwarded`, or one that holds a
   * single address, such as `CF-Connecting-IP`. Default: Koa's `app.proxyIpHeader`, which is
   * `X-Forwarded-For`.
   */
  header?: string;
}

type Resolver = (ctx: Context, peer: string | undefined) => string | undefined;

/**
 * Sets `clientIp`. No header is believed unless `trustProxy` or Koa's `app.proxy` says so.
 *
 * @example
 * clientIp({ trustProxy: ['10.0.0.0/8'], header: 'Forwarded' });
 */
export function clientIp(options: ClientIpOptions = {}): Enricher {
  checkOptions('clientIp', options, {
    trustProxy: is.check(
      `an address or CIDR such as '10.0.0.0/8', a list of them, the number of proxies, or false`,
      is.either(is.text, is.listOf(is.text), is.integer(0), is.oneOf(false)).accepts,
    ),
    header: is.headerName,
  });
  const resolve = compileResolver(options);
  return {
    name: 'clientIp',
    priority: PRIORITIES.clientIp,
    enrich: (ctx) => ({ clientIp: resolve(ctx, normalisePeer(ctx.req.socket.remoteAddress)) }),
  };
}

function compileResolver({ trustProxy, header }: ClientIpOptions): Resolver {
  const named = header?.toLowerCase();
  const isSingle = named !== undefined && named !== 'x-forwarded-for' && named !== 'forwarded';

  // Never a second header as a fallback: the one that the proxy does not write is the client's.
  function readHops(ctx: Context): string[] {
    const name = named ?? ctx.app.proxyIpHeader.toLowerCase();
    const hops = hopsOf(name, ctx.req.headers[name]);
    return isSingle ? hops.slice(0, 1) : hops;
  }

  function hopAt(ctx: Context, count: number): string | undefined {
    const hops = readHops(ctx);
    return normaliseAddress(hops[Math.min(count, hops.length) - 1]);
  }

  if (trustProxy === undefined) {
    return (ctx, peer) => {
      const { proxy, maxIpsCount } = ctx.app;
      return proxy ? (hopAt(ctx, maxIpsCount > 0 ? maxIpsCount : Infinity) ?? peer) : peer;
    };
  }
  if (trustProxy === false || trustProxy === 0) return (_ctx, peer) => peer;
  if (typeof trustProxy === 'number') return (ctx, peer) => hopAt(ctx, trustProxy) ?? peer;

  const isTrusted = compileRanges(typeof trustProxy === 'string' ? [trustProxy] : trustProxy);
  return (ctx, peer) => {
    if (peer === undefined || !isTrusted(peer)) return peer;
    let client = peer;
    for (const hop of readHops(ctx)) {
      const address = normaliseAddress(hop);
      // Nobody vouches for what stands beyond a hop that has no address.
      if (address === undefined) break;
      client = address;
      if (!isTrusted(address)) break;
    }
    return client;
  };
}
