import { unescape } from 'node:querystring';
import { domainToASCII } from 'node:url';
import { isV4, readAddress, type Address } from './address.js';

export const LONGEST_URL = 8192;
const LONGEST_NAME = 253;
/** With a final dot and a port. Converting a name to ASCII takes more than linear time. */
const LONGEST_HOST = LONGEST_NAME + '.:65535'.length;

const AUTHORITY = /^https?:\/\/([^/?#]+)/i;
/** `URL` drops or repairs these, so that another parser could find another host in the same text. */
const NEVER_IN_URL = /[\s\p{Cc}\p{Cs}\\"<>]/u;
const LABEL = /^(?!-)[\w-]{1,63}(?<!-)$/;

/** An absolute http or https URL that needs no repair. */
export function readUrl(value: unknown): URL | undefined {
  if (typeof value !== 'string' || value.length > LONGEST_URL) return undefined;
  const host = AUTHORITY.exec(value)?.[1]?.split('@').at(-1);
  if (!host || host.length > LONGEST_HOST || NEVER_IN_URL.test(value)) return undefined;
  const url = parseWebUrl(value);
  if (url === undefined || host.startsWith('[')) return url;
  // URL turns 0x7f.1 and 2130706433 into 127.0.0.1.
  const address = hostAddress(url);
  return address && isV4(address) && host.split(':')[0] !== url.hostname ? undefined : url;
}

/** An http or https URL, read as leniently as a browser reads it. */
export function parseWebUrl(text: string, base?: URL): URL | undefined {
  let url: URL;
  try {
    url = new URL(text, base);
  } catch {
    return undefined;
  }
  const isWeb = url.protocol === 'http:' || url.protocol === 'https:';
  return isWeb && (hostAddress(url) || isName(hostName(url))) ? url : undefined;
}

/** The host, if it is an address. */
export function hostAddress({ hostname }: URL): Address | undefined {
  return readAddress(hostname.startsWith('[') ? hostname.slice(1, -1) : hostname);
}

/** In lower-case ASCII, without a final dot. */
export function hostName({ hostname }: URL): string {
  return hostname.replace(/\.$/, '');
}

/** A domain name in the form that `hostName` gives. */
export function readDomain(text: string): string | undefined {
  // domainToASCII() would cut off a path, and keep what stands before it.
  const name = /[\s/\\?#]/.test(text) ? '' : domainToASCII(text).replace(/\.$/, '');
  return isName(name) && !readAddress(name) ? name : undefined;
}

export function portOf({ port, protocol }: URL): number {
  if (port !== '') return Number(port);
  return protocol === 'https:' ? 443 : 80;
}

export function segmentsOf(path: string): string[] {
  return path
    .split('/')
    .slice(1)
    .map((segment) => unescape(segment));
}

/** Some servers read `..%2F` and `..;` as a step up, though `URL` does not. */
export function climbs(segment: string): boolean {
  return segment.split(/[/\\;]/).includes('..');
}

function isName(name: string): boolean {
  return name.length <= LONGEST_NAME && name.split('.').every((label) => LABEL.test(label));
}
