import { takes } from '../argument.js';
import { isAccessible, MOST_REDIRECTS } from '../network/accessible.js';
import {
  climbs,
  hostAddress,
  hostName,
  LONGEST_URL,
  portOf,
  readDomain,
  readUrl,
  segmentsOf,
} from '../network/web-url.js';
import { defineRule, reading, type RuleGroup } from '../rule.js';

function isPathPrefix(path: string): boolean {
  const segments = segmentsOf(path);
  return /^\/[^?#\\]*$/.test(path) && !segments.some((each) => each === '.' || climbs(each));
}

export const urlRules = {
  valid: defineRule({
    code: 'VAL-URL-001',
    about:
      `An absolute http or https URL of at most ${LONGEST_URL} characters, with no white space, ` +
      'backslash, double quote or angle bracket. Its host is a domain name or an address as ' +
      '`ip.any` spells it. All `url` rules ask this much',
    takes: takes.flag,
    message: {
      en: '{field} must be a valid http or https URL.',
      id: '{field} harus berupa URL http atau https yang valid.',
    },
    compile: () => reading(readUrl, () => true),
  }),
  domain: defineRule({
    code: 'VAL-URL-002',
    about: 'The host is one of the domains or a subdomain of one, in Unicode or Punycode',
    takes: takes.listOf(
      takes.textWhere('a domain name such as "example.com"', (text) => !!readDomain(text)),
    ),
    message: {
      en: '{field} must be a URL on one of these domains: {domains}.',
      id: '{field} harus berupa URL pada salah satu domain berikut: {domains}.',
    },
    compile(domains) {
      const endings = domains.map((domain) => `.${readDomain(domain)}`);
      const isInside = (url: URL): boolean => {
        const name = `.${hostName(url)}`;
        return endings.some((ending) => name.endsWith(ending));
      };
      return reading(readUrl, isInside, { domains });
    },
  }),
  secure: defineRule({
    code: 'VAL-URL-003',
    about: 'The scheme is https',
    takes: takes.flag,
    message: {
      en: '{field} must be an https URL.',
      id: '{field} harus berupa URL https.',
    },
    compile: () => reading(readUrl, (url) => url.protocol === 'https:'),
  }),
  port: defineRule({
    code: 'VAL-URL-004',
    about: 'One of the ports. A URL without one has 80 or 443, by its scheme',
    takes: takes.listOf(
      takes.where<number>(
        'a port from 1 to 65535',
        (port) => takes.count(1).accepts(port) && port <= 65535,
      ),
    ),
    message: {
      en: '{field} must be a URL with one of these ports: {ports}.',
      id: '{field} harus berupa URL dengan salah satu port berikut: {ports}.',
    },
    compile: (ports) => reading(readUrl, (url) => ports.includes(portOf(url)), { ports }),
  }),
  noIpHost: defineRule({
    code: 'VAL-URL-005',
    about: 'The host is a name, wherever it leads. `false` demands an IP address',
    takes: takes.oneOf(true, false),
    message: {
      en: '{field} must be a URL with a host name, not an IP address.',
      id: '{field} harus berupa URL dengan nama host, bukan alamat IP.',
    },
    variants: {
      ipHost: {
        en: '{field} must be a URL whose host is an IP address.',
        id: '{field} harus berupa URL dengan alamat IP sebagai host.',
      },
    },
    compile: (wantsName) => ({
      test(value) {
        const url = readUrl(value);
        if (url !== undefined && (hostAddress(url) === undefined) === wantsName) return true;
        return wantsName ? false : { variant: 'ipHost' };
      },
    }),
  }),
  queryParameters: defineRule({
    code: 'VAL-URL-006',
    about: 'The query has all of these names, in this letter case. Their values may be empty',
    takes: takes.listOf(takes.text),
    message: {
      en: '{field} must be a URL with these query parameters: {names}.',
      id: '{field} harus berupa URL dengan parameter kueri berikut: {names}.',
    },
    compile: (names) =>
      reading(readUrl, (url) => names.every((name) => url.searchParams.has(name)), { names }),
  }),
  noFragment: defineRule({
    code: 'VAL-URL-007',
    about: 'No `#`, not even with nothing after it',
    takes: takes.flag,
    message: {
      en: '{field} must be a URL without a fragment (#).',
      id: '{field} harus berupa URL tanpa fragmen (#).',
    },
    compile: () => reading(readUrl, (url) => !url.href.includes('#')),
  }),
  path: defineRule({
    code: 'VAL-URL-008',
    about:
      'The path begins with these whole segments, once `..` is resolved and escapes are ' +
      'decoded. A disguised step up, such as `..%2F`, fails',
    takes: takes.textWhere('a path such as "/api", without "." or ".." segments', isPathPrefix),
    message: {
      en: '{field} must be a URL whose path is {path} or lies under it.',
      id: '{field} harus berupa URL dengan jalur {path} atau di bawahnya.',
    },
    compile(path) {
      const prefix = segmentsOf(path.replace(/\/$/, ''));
      const isUnder = (url: URL): boolean => {
        const segments = segmentsOf(url.pathname);
        return prefix.every((each, index) => each === segments[index]) && !segments.some(climbs);
      };
      return reading(readUrl, isUnder, { path });
    },
  }),
  accessible: defineRule({
    code: 'VAL-URL-009',
    about:
      'Answers HEAD (or GET, after a 405 or 501) with a 2xx, within `network.timeoutMs` and ' +
      `${MOST_REDIRECTS} redirects. Every address of every host on the way must be public or in ` +
      '`network.allow`. No body is read, and no credentials are sent',
    takes: takes.flag,
    // One message for every failure, so that a caller cannot map the network with it.
    message: {
      en: '{field} must be a URL that can be reached.',
      id: '{field} harus berupa URL yang dapat diakses.',
    },
    compile: () => ({
      async: true,
      test(value, environment) {
        const url = readUrl(value);
        return url !== undefined && isAccessible(url, environment);
      },
    }),
  }),
} satisfies RuleGroup;
