import { domainToASCII } from 'node:url';
import libraries from '../libraries.cjs';

/** RFC 5321's limit. */
const LONGEST_ADDRESS = 254;
/** With no quotes, commas or second `@`, a mailer cannot find another domain in it than we do. */
const ADDRESS = /^[^\s\p{Cc}@"(),:;<>[\]\\]+@([^@]+)$/u;
/** `domainToASCII` reads a URL's host, so it would drop a path and decode escapes. */
const WRITTEN_DOMAIN = /^[\p{L}\p{M}\p{N}.-]+$/u;
const LABEL = /^[a-z\d](?:[a-z\d-]{0,61}[a-z\d])?$/;

let disposable: ReadonlySet<string> | undefined;

/** The one spelling of a domain: lower case, and Punycode where it is not ASCII. */
export function readDomain(text: string): string | undefined {
  if (text.length > LONGEST_ADDRESS || !WRITTEN_DOMAIN.test(text)) return undefined;
  const domain = domainToASCII(text);
  const labels = domain.split('.');
  const isName = labels.length > 1 && /\D/.test(labels.at(-1)!);
  return isName && labels.every((label) => LABEL.test(label)) ? domain : undefined;
}

export function readAddressDomain(value: unknown): string | undefined {
  if (typeof value !== 'string' || value.length > LONGEST_ADDRESS) return undefined;
  const written = ADDRESS.exec(value)?.[1];
  return written === undefined ? undefined : readDomain(written);
}

/** Loads the list once. The library's own check builds a new Set for each call. */
export function createDisposableCheck(): (domain: string) => boolean {
  const listed = (disposable ??= loadDisposable());
  return (domain) =>
    domain.split('.').some((_, index, labels) => listed.has(labels.slice(index).join('.')));
}

function loadDisposable(): ReadonlySet<string> {
  return libraries.disposableDomains().disposableEmailBlocklistSet();
}
