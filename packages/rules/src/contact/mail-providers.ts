const under = (name: string, endings: string): string[] =>
  endings.split(' ').map((ending) => `${name}.${ending}`);

/** Each domain is listed in full: `hotmail.*` would admit whoever registers a new ending. */
const PROVIDERS: readonly (readonly string[])[] = [
  ['gmail.com', 'googlemail.com'],
  [
    ...under('outlook', 'com co.id com.au com.br de es fr in it jp'),
    ...under('hotmail', 'com ca co.id co.jp co.uk com.au com.br de es fr it nl'),
    ...under('live', 'com ca co.uk com.au de fr it jp nl'),
    'msn.com',
  ],
  [
    ...under('yahoo', 'com ca co.id co.in co.uk com.au com.br com.mx com.ph com.sg de es fr it'),
    'ymail.com',
    'rocketmail.com',
  ],
  ['icloud.com', 'me.com', 'mac.com'],
  ['proton.me', 'protonmail.com', 'protonmail.ch', 'pm.me'],
  ['aol.com', 'aim.com'],
  under('gmx', 'com net at ch de'),
  [...under('yandex', 'com by kz ru'), 'ya.ru'],
  ['mail.ru', 'bk.ru', 'inbox.ru', 'list.ru'],
  ['zoho.com', 'zohomail.com'],
  under('fastmail', 'com fm'),
  ['qq.com', 'foxmail.com'],
];

/** All domains of the provider that has this one. An unknown domain stands for itself. */
export function domainsOfProvider(domain: string): readonly string[] {
  return PROVIDERS.find((domains) => domains.includes(domain)) ?? [domain];
}
