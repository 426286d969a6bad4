import { takes } from '../argument.js';
import {
  isPrivate,
  isPublic,
  isReserved,
  isUnicast,
  isV4,
  readAddress,
  type Address,
} from '../network/address.js';
import { hasPointer } from '../network/dns.js';
import { infoTest } from '../network/ip-info.js';
import { listTest, takesListOrProvider } from '../network/listed.js';
import { isWithin, outerHosts, readCidr, takesRange } from '../network/range.js';
import { defineRule, reading, type Rule, type RuleGroup, type Wording } from '../rule.js';

/** Completes "… must be" in both languages. */
function mustBe(en: string, id: string): Wording {
  return { en: `{field} must be ${en}.`, id: `{field} harus berupa ${id}.` };
}

function kind(
  code: string,
  about: string,
  test: (address: Address) => boolean,
  message: Wording,
): Rule<true> {
  return { code, about, message, takes: takes.flag, compile: () => reading(readAddress, test) };
}

/** The lists describe the app's network, so no message prints them. */
function listed(
  code: string,
  about: string,
  side: 'inside' | 'outside',
  message: Wording,
): Rule<string | readonly string[]> {
  return {
    code,
    about: `${about}. A provider gives the list, or says whether the address is on it`,
    message,
    takes: takesListOrProvider,
    compile: (list) => listTest(list, side),
  };
}

/** `UK` has a name too, but no database uses it for `GB`. */
function isCountry(code: string): boolean {
  if (!/^[A-Z]{2}$/.test(code) || new Intl.Locale(`und-${code}`).region !== code) return false;
  return new Intl.DisplayNames('en', { type: 'region' }).of(code) !== code;
}

function isWhole(value: unknown, min: number, max: number): boolean {
  return Number.isInteger(value) && Number(value) >= min && Number(value) <= max;
}

export const ipRules = {
  any: kind(
    'VAL-IPA-023',
    'IPv4 as four decimal numbers without leading zeros, or IPv6 without a zone or brackets. ' +
      'All `ip` rules read addresses so, and count IPv4-mapped IPv6 as its IPv4',
    () => true,
    mustBe('an IP address', 'alamat IP'),
  ),
  v4: kind(
    'VAL-IPA-003',
    'IPv4, also as `::ffff:192.0.2.1`',
    isV4,
    mustBe('an IPv4 address', 'alamat IPv4'),
  ),
  v6: kind(
    'VAL-IPA-004',
    'IPv6 that is not IPv4-mapped',
    (address) => !isV4(address),
    mustBe('an IPv6 address', 'alamat IPv6'),
  ),
  private: kind(
    'VAL-IPA-001',
    'In 10.0.0.0/8, 172.16.0.0/12, 192.168.0.0/16 or fc00::/7',
    isPrivate,
    mustBe('a private IP address', 'alamat IP privat'),
  ),
  public: kind(
    'VAL-IPA-002',
    'Neither reserved nor multicast. A NAT64 (64:ff9b::/96) or ISATAP address needs a public IPv4 inside',
    isPublic,
    mustBe('a public IP address', 'alamat IP publik'),
  ),
  reserved: kind(
    'VAL-IPA-005',
    "In one of IANA's special-purpose blocks (private, loopback, link-local, documentation and " +
      'the rest), or IPv6 outside 2000::/3. Multicast does not count',
    isReserved,
    mustBe('a reserved IP address', 'alamat IP yang dicadangkan'),
  ),
  loopback: kind(
    'VAL-IPA-006',
    'In 127.0.0.0/8, or ::1',
    (address) => address.range() === 'loopback',
    mustBe('a loopback address', 'alamat loopback'),
  ),
  multicast: kind(
    'VAL-IPA-007',
    'In 224.0.0.0/4 or ff00::/8',
    (address) => address.range() === 'multicast',
    mustBe('a multicast address', 'alamat multicast'),
  ),
  unicast: kind(
    'VAL-IPA-008',
    'Not multicast, 255.255.255.255, in 0.0.0.0/8 or `::`',
    isUnicast,
    mustBe('a unicast address', 'alamat unicast'),
  ),
  anycast: listed(
    'VAL-IPA-009',
    'On the list, since an address does not show that it is anycast',
    'inside',
    mustBe('an anycast address', 'alamat anycast'),
  ),
  cidr: defineRule({
    code: 'VAL-IPA-010',
    about: 'An address and a prefix length. Host bits may be set, as in 10.1.2.3/8',
    takes: takes.flag,
    message: mustBe('a network in CIDR notation', 'jaringan dalam notasi CIDR'),
    compile: () => reading(readCidr, () => true),
  }),
  inRange: defineRule({
    code: 'VAL-IPA-011',
    about: 'In one of the ranges; both ends count. An IPv6 range holds no IPv4 address',
    takes: takes.listOf(takesRange),
    message: mustBe('an IP address in an allowed range', 'alamat IP dalam rentang yang diizinkan'),
    compile: (list) => listTest(list, 'inside'),
  }),
  subnetMask: kind(
    'VAL-IPA-012',
    'IPv4 whose one bits all come first, from 0.0.0.0 to 255.255.255.255',
    (address) => isV4(address) && address.prefixLengthFromSubnetMask() !== null,
    mustBe('a subnet mask', 'subnet mask'),
  ),
  broadcast: defineRule({
    code: 'VAL-IPA-013',
    about: 'The last address of the network. `true` means 255.255.255.255',
    takes: takes.either(
      takes.flag,
      takes.textWhere('an IPv4 CIDR of at least four addresses', (text) => {
        const block = readCidr(text);
        return block?.v4 === true && block.last - block.first >= 3n;
      }),
    ),
    message: mustBe("the network's broadcast address", 'alamat broadcast jaringan'),
    compile(cidr) {
      const block = readCidr(cidr === true ? '0.0.0.0/0' : cidr)!;
      const last = [{ ...block, first: block.last }];
      return reading(readAddress, (address) => isWithin(address, last));
    },
  }),
  gateway: defineRule({
    code: 'VAL-IPA-014',
    about: 'The first or the last usable host of the network. In a /31 or /127, either address',
    takes: takes.textWhere('a CIDR of at least two addresses', (text) => {
      const block = readCidr(text);
      return block !== undefined && block.last > block.first;
    }),
    message: mustBe(
      'the first or the last host address of the network',
      'alamat host pertama atau terakhir dalam jaringan',
    ),
    compile(cidr) {
      const hosts = outerHosts(readCidr(cidr)!);
      return reading(readAddress, (address) => isWithin(address, hosts));
    },
  }),
  country: defineRule({
    code: 'VAL-IPA-015',
    about: 'The provider `ipLookup` places it in one of the countries. An unknown address fails',
    takes: takes.listOf(takes.textWhere('a country code of two capitals, such as "ID"', isCountry)),
    message: mustBe('an IP address from: {countries}', 'alamat IP dari: {countries}'),
    compile: (countries) => infoTest('country', countries, { countries }),
  }),
  organization: defineRule({
    code: 'VAL-IPA-018',
    about: 'The provider `ipLookup` gives one of these whole names, in any letter case',
    takes: takes.listOf(takes.textWhere('a name', (name) => name.trim() !== '')),
    message: mustBe(
      'an IP address of an allowed organization',
      'alamat IP milik organisasi yang diizinkan',
    ),
    compile: (names) => infoTest('organization', names),
  }),
  asn: defineRule({
    code: 'VAL-IPA-024',
    about: 'The provider `ipLookup` places it in one of these autonomous systems',
    takes: takes.listOf(
      takes.where<number>('a whole number from 1 to 4294967295', (n) => isWhole(n, 1, 2 ** 32 - 1)),
    ),
    message: mustBe(
      'an IP address of an allowed autonomous system',
      'alamat IP dari sistem otonom yang diizinkan',
    ),
    compile: (numbers) => infoTest('asn', numbers),
  }),
  blocklist: listed(
    'VAL-IPA-019',
    'An address that is not on the list',
    'outside',
    mustBe('an IP address that is not blocked', 'alamat IP yang tidak diblokir'),
  ),
  allowlist: listed(
    'VAL-IPA-020',
    'On the list',
    'inside',
    mustBe('an allowed IP address', 'alamat IP yang diizinkan'),
  ),
  dynamic: listed(
    'VAL-IPA-021',
    'Inside the DHCP pools listed',
    'inside',
    mustBe('a dynamic IP address', 'alamat IP dinamis'),
  ),
  static: listed(
    'VAL-IPA-022',
    'Outside the DHCP pools listed',
    'outside',
    mustBe('a static IP address', 'alamat IP statis'),
  ),
  ttl: defineRule({
    code: 'VAL-IPA-025',
    about: 'A whole number from 1 to 255',
    takes: takes.flag,
    message: mustBe('a whole number from 1 to 255', 'bilangan bulat dari 1 sampai 255'),
    compile: () => ({ test: (value) => isWhole(value, 1, 255) }),
  }),
  reverseDns: defineRule({
    code: 'VAL-IPA-026',
    about:
      'Has a PTR record. `ENOTFOUND`, `ENODATA` and an empty answer mean that it has none. Any ' +
      'other error, or no answer within `network.timeoutMs`, is a fault of the server ' +
      '(`LANTERN_DNS_FAILED`)',
    takes: takes.flag,
    message: mustBe(
      'an IP address with a reverse DNS record',
      'alamat IP yang memiliki catatan DNS balik',
    ),
    compile: () => ({
      async: true,
      test(value, environment) {
        const address = readAddress(value);
        return address !== undefined && hasPointer(address, environment);
      },
    }),
  }),
} satisfies RuleGroup;
