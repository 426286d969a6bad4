import { takes } from '../argument.js';
import { createDisposableCheck, readAddressDomain, readDomain } from '../contact/email-address.js';
import { domainsOfProvider } from '../contact/mail-providers.js';
import { defineRule, reading, type Params, type RuleGroup, type SyncTest } from '../rule.js';

const variants = {
  format: {
    en: '{field} must be an email address.',
    id: '{field} harus berupa alamat email.',
  },
};

const domainList = takes.listOf(
  takes.textWhere('a domain such as "example.com"', (text) => readDomain(text) !== undefined),
);

function onDomain(passes: (domain: string) => boolean, params?: Params): SyncTest {
  return reading(readAddressDomain, passes, params, { variant: 'format' });
}

export const emailRules = {
  notDisposable: defineRule({
    code: 'VAL-EML-002',
    about: 'Not at a domain that `disposable-email-domains-js` lists, nor at a subdomain of one',
    takes: takes.flag,
    message: {
      en: '{field} must be a permanent email address, not a disposable one.',
      id: '{field} harus berupa alamat email tetap, bukan email sekali pakai.',
    },
    variants,
    compile() {
      const isDisposable = createDisposableCheck();
      return onDomain((domain) => !isDisposable(domain));
    },
  }),
  domain: defineRule({
    code: 'VAL-EML-003',
    about: 'At one of these domains, in any letter case; subdomains must be listed themselves',
    takes: domainList,
    message: {
      en: '{field} must be an address at one of these domains: {domains}.',
      id: '{field} harus menggunakan salah satu domain berikut: {domains}.',
    },
    variants,
    compile(domains) {
      const allowed = new Set(domains.map(readDomain));
      return onDomain((domain) => allowed.has(domain), { domains });
    },
  }),
  provider: defineRule({
    code: 'VAL-EML-004',
    about:
      'Like `email.domain`, and admits the other main domains of Gmail, Outlook, Yahoo, iCloud, ' +
      'Proton, AOL, GMX, Yandex, Mail.ru, Zoho, Fastmail and QQ',
    takes: domainList,
    message: {
      en: '{field} must be an address from one of these providers: {domains}.',
      id: '{field} harus berasal dari salah satu penyedia email berikut: {domains}.',
    },
    variants,
    compile(domains) {
      const allowed = new Set(domains.flatMap((domain) => domainsOfProvider(readDomain(domain)!)));
      return onDomain((domain) => allowed.has(domain), { domains });
    },
  }),
} satisfies RuleGroup;
