import { isIPv4, isIPv6 } from 'node:net';
import ipaddr from 'ipaddr.js';

const MAPPED = '::ffff:';
const MAX_LENGTH = 100;
// RFC 7239 also allows an obfuscated port, such as `_a1`.
const WITH_PORT = /^(?:\[([^\]]+)\]|([\d.]+))(?::(?:\d{1,5}|_[\w.-]+))?$/;

/** A socket's address is canonical already, apart from IPv4 mapping and a zone. */
export function normalisePeer(address: string | undefined): string | undefined {
  if (address === undefined) return undefined;
  if (address.startsWith(MAPPED) && address.includes('.')) return address.slice(MAPPED.length);
  return address.includes('%') ? normaliseAddress(address) : address;
}

/** The canonical address, without port, brackets, zone or IPv4 mapping. `undefined` if it is none. */
export function normaliseAddress(text: string | undefined): string | undefined {
  if (text === undefined || text.length > MAX_LENGTH) return undefined;
  if (isIPv4(text)) return text;
  const match = WITH_PORT.exec(text);
  const host = match?.[1] ?? match?.[2] ?? text;
  if (isIPv4(host)) return host;
  if (!isIPv6(host)) return undefined;
  return ipaddr.process(host.replace(/%.*/, '')).toString();
}
