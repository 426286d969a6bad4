import { isIP } from 'node:net';
import ipaddr from 'ipaddr.js';

export type Address = ipaddr.IPv4 | ipaddr.IPv6;

/** Eight groups of four digits, the last two written as IPv4. */
export const LONGEST_ADDRESS = 45;

const ISATAP_FLAGS = 0x0300;
const ISATAP_MARK = 0x5efe;

/** An address in a strict spelling, without a zone. IPv4-mapped IPv6 gives its IPv4. */
export function readAddress(value: unknown): Address | undefined {
  if (typeof value !== 'string' || value.length > LONGEST_ADDRESS) return undefined;
  // ipaddr.js alone would also take octal, hexadecimal and short forms of IPv4.
  const version = value.includes('%') ? 0 : isIP(value);
  if (version === 0) return undefined;
  if (version === 4) return ipaddr.IPv4.parse(value);
  // ipaddr.js reads ::1.2.3.4 as ::ffff:1.2.3.4, which is another address.
  const address = ipaddr.IPv6.parse(value.replace(/^::(?=\d+\.)/, '::0:'));
  return address.isIPv4MappedAddress() ? address.toIPv4Address() : address;
}

export function isV4(address: Address): address is ipaddr.IPv4 {
  return address.kind() === 'ipv4';
}

export function isPrivate(address: Address): boolean {
  return ['private', 'uniqueLocal'].includes(address.range());
}

export function isUnicast(address: Address): boolean {
  return !['multicast', 'broadcast', 'unspecified'].includes(address.range());
}

/** In one of IANA's special-purpose blocks, or in the IPv6 space that is not given out. */
export function isReserved(address: Address): boolean {
  const range = address.range();
  if (range !== 'unicast') return range !== 'multicast';
  // Global IPv6 addresses all come from 2000::/3.
  return !isV4(address) && address.parts[0]! >> 13 !== 1;
}

/** Whether it can stand for a host of the internet, and for nothing nearer. */
export function isPublic(address: Address): boolean {
  const isOrdinary = isUnicast(address) && !isReserved(address);
  if (isV4(address)) return isOrdinary;
  const { parts } = address;
  const carriesPublic = (): boolean => isPublic(new ipaddr.IPv4(address.toByteArray().slice(12)));
  // On a network with only IPv6, NAT64's 64:ff9b::/96 is the way to every IPv4 host.
  if (address.range() === 'rfc6052' && parts[2] === 0) return carriesPublic();
  const isIsatap = (parts[4]! & ~ISATAP_FLAGS) === 0 && parts[5] === ISATAP_MARK;
  return isOrdinary && (!isIsatap || carriesPublic());
}
