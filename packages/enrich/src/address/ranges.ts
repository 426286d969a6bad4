import { isIP } from 'node:net';
import { invalidOption } from '@koa-lantern/shared';
import ipaddr from 'ipaddr.js';

type Range = [ipaddr.IPv4 | ipaddr.IPv6, number];

const NAMED = new Map([
  ['loopback', ['127.0.0.0/8', '::1']],
  ['private', ['10.0.0.0/8', '172.16.0.0/12', '192.168.0.0/16', 'fc00::/7']],
]);
const CIDR = /^([^/%]+)(?:\/(\d{1,3}))?$/;
const MAPPED_BITS = 96;

/** Compiles addresses, CIDRs and range names into a test for a normalised address. */
export function compileRanges(entries: readonly string[]): (address: string) => boolean {
  const ranges = entries.flatMap((entry) => NAMED.get(entry) ?? entry).map(parseRange);
  return (address) => {
    const parsed = ipaddr.parse(address);
    return ranges.some((range) => range[0].kind() === parsed.kind() && parsed.match(range));
  };
}

function parseRange(entry: string): Range {
  const [, host = '', prefix] = CIDR.exec(entry) ?? [];
  // ipaddr.js alone would also take `10` and `010.0.0.1`, as addresses that nobody meant.
  const family = isIP(host);
  if (family !== 0) {
    const width = family === 4 ? 32 : 128;
    const bits = prefix === undefined ? width : Number(prefix);
    const base = ipaddr.process(host);
    const ownBits = family === 6 && base.kind() === 'ipv4' ? bits - MAPPED_BITS : bits;
    if (bits <= width && ownBits >= 0) return [base, ownBits];
  }
  const expected = `an address, a CIDR such as '10.0.0.0/8', 'loopback' or 'private'`;
  throw invalidOption('clientIp', 'trustProxy', `${expected} (a hop count is a number)`, entry);
}
