import { takes } from '../argument.js';
import { isV4, LONGEST_ADDRESS, readAddress, type Address } from './address.js';

/** Addresses of one version, as numbers. Both ends count. */
export interface Range {
  v4: boolean;
  first: bigint;
  last: bigint;
}

const CIDR = /^([^/]+)\/(0|[1-9]\d{0,2})$/;
const LONGEST_RANGE = 2 * LONGEST_ADDRESS + 1;

export const takesRange = takes.textWhere(
  'an address, a CIDR or "from-to"',
  (text) => readRange(text) !== undefined,
);

function numberOf(address: Address): bigint {
  return BigInt(`0x${Buffer.from(address.toByteArray()).toString('hex')}`);
}

/** The block that `address/prefix` lies in. */
export function readCidr(value: unknown): Range | undefined {
  if (typeof value !== 'string' || value.length > LONGEST_RANGE) return undefined;
  const [, written = '', prefix] = CIDR.exec(value) ?? [];
  const address = readAddress(written);
  if (address === undefined) return undefined;
  const v4 = isV4(address);
  // The prefix of an IPv4-mapped address counts from the start of its 128 bits.
  const hostBits = (written.includes(':') ? 128 : 32) - Number(prefix);
  if (hostBits < 0 || (v4 && hostBits > 32)) return undefined;
  const hosts = (1n << BigInt(hostBits)) - 1n;
  const number = numberOf(address);
  return { v4, first: number & ~hosts, last: number | hosts };
}

/** One address, a CIDR, or `from-to`. */
export function readRange(value: unknown): Range | undefined {
  if (typeof value !== 'string' || value.length > LONGEST_RANGE) return undefined;
  if (value.includes('/')) return readCidr(value);
  const ends = value.split('-').map(readAddress);
  const [from, to] = [ends[0], ends.at(-1)];
  if (ends.length > 2 || !from || !to || isV4(from) !== isV4(to)) return undefined;
  const range = { v4: isV4(from), first: numberOf(from), last: numberOf(to) };
  return range.first <= range.last ? range : undefined;
}

/** For entries that `takesRange` has accepted. */
export function rangesOf(entries: readonly string[]): Range[] {
  return entries.map((entry) => readRange(entry)!);
}

export function isWithin(address: Address, ranges: readonly Range[]): boolean {
  const number = numberOf(address);
  const v4 = isV4(address);
  return ranges.some((range) => range.v4 === v4 && range.first <= number && number <= range.last);
}

/** The first and the last address that a host can have in a block of two or more. */
export function outerHosts({ v4, first, last }: Range): Range[] {
  // A point-to-point link uses both of its addresses (RFC 3021, RFC 6164).
  const hosts = last - first === 1n ? [first, last] : [first + 1n, v4 ? last - 1n : last];
  return hosts.map((host) => ({ v4, first: host, last: host }));
}
