// The words of secret keys. A space stands where a key may or may not break a word.

const words = (text: string): string[] => text.split(/,\s*/);
const each = (kinds: string, noun: string): string[] =>
  words(kinds).map((kind) => `${kind} ${noun}`);

/** "Password" in other languages, also as it is typed without its accents. */
const PASSWORDS =
  words(`contraseña, contrasena, contrasenia, palavra passe, kata sandi, kata laluan,
  passwort, kennwort, mot de passe, wacht woord, hasło, haslo, пароль, lösenord, losenord, salasana,
  adgangskode, passord, jelszó, jelszo, mật khẩu, mat khau, lozinka, 密码, 密碼, 口令, パスワード, 暗証番号,
  비밀번호, كلمة المرور, كلمة السر, رمز عبور, סיסמה, पासवर्ड, รหัสผ่าน`);

/** Secret wherever the word stands in a key. */
export const ANYWHERE = [
  ...words(`pass word, passwd, pwd, pass phrase, secret, credential, authorization, authorisation,
    mnemonic`),
  ...PASSWORDS,
];
/** Longer words that only start like one of those. */
export const LOOKALIKES = /secretar|secretion|secretive|secretly|passwordless/g;

/** Secret when a key ends in it. */
export const ENDINGS = [
  ...words(`token, access tokens, refresh tokens, signature, cookie, cookies, api keys, session id,
    sessid, otp, totp, pin, ssn, iban, card number, primary account number, card no, pan, cvv, cvc, social security number,
    pass, pw, psw, pswd, passw, psk, saml response, code verifier, client assertion, access key id,
    recovery codes, backup codes, seed phrase, seed words, recovery phrase, security answer`),
  // Passwords too, but other words have these letters in them.
  ...words('senha, sandi, mdp, heslo, geslo, parola, şifre, sifre'),
  ...each('api, access, private, account, application, auth, encryption, master, session', 'key'),
  ...each('signing, shared, subscription', 'key'),
  ...each(
    'otp, totp, pin, pass, security, verification, mfa, recovery, backup, device, user',
    'code',
  ),
];
/** A pass that is no password. */
export const HARMLESS_PASS = /(?:boarding|season|render)pass$/;
/** After one of those endings, a word that only says how the secret is written: `privateKeyPem`. */
export const FORM_OF_SECRET = /(?:value|string|pem|base64|hex)$/i;

/** A key that ends in one of these says something about a secret, as `secretName` does. */
export const DESCRIPTORS = new Set(
  words(`name, type, kind, id, identifier, arn, ref, reference, version, label, description, format,
    length, size, count, min, max, strength, complexity, policy, rule, requirement, algorithm, alg,
    method, mode, scheme, strategy, protocol, flow, source, provider, issuer, server, scope, level,
    status, state, result, reason, action, option, setting, behavior, usage, location, position,
    enabled, disabled, required, supported, allowed, present, valid, expired,
    expiry, expiration, expire, ttl, lifetime, timeout, duration, age, day, hour, minute, second,
    date, time, timestamp, at, utc, created, updated, changed, modified, used,
    endpoint, url, uri, link, host, file, filename, path, dir`),
);
/** Small words that may follow one, as in `passwordExpiresIn`. */
export const AFTER_DESCRIPTOR = new Set(words('in, on, after, before'));

/** In a URL's query, also secret when a key ends in it… */
export const QUERY_ENDINGS = words('code, key, sig, auth');
/** …except after a word that says what kind of code or key it is. */
export const HARMLESS_IN_QUERY =
  /(?:(?:country|currency|lang|language|locale|region|state|area|zip|post|postal|status|error|product|item)code|(?:sort|cache|partition|idempotency)key)$/;

/** A key that ends in one of these is secret if its value looks random, or serves to sign in. */
export const WEAK =
  words(`key, keys, code, codes, auth, ticket, seed, dsn, sig, sid, session, tokens,
  jwt, bearer, assertion, hmac, salt, pepper, sas, license, licence, otc, clave, connection string,
  webhook, webhook url, key material, key data, pem, pem file, plaintext`);
/** In a header's name, these are weak in any place: `X-Auth-User`. */
export const WEAK_IN_HEADERS = words('auth, key, token, session, apikey, private, identity');
/** A key that has a secret ending in its middle is weak too, unless its last word is one of these. */
export const DIGESTS = new Set(words('digest, fingerprint, thumbprint, checksum, address, uuid'));
/** Keys and codes that are made to be shown. */
export const HARMLESS_WEAK = RegExp(
  `(?:${[
    ...each(
      'public, pub, publishable, site, idempotency, idempotence, dedup, deduplication',
      'key',
    ),
    ...each(
      'object, s, blob, file, image, asset, cache, partition, sort, range, row, shard',
      'key',
    ),
    ...each('foreign, routing, group, lookup, evaluated, start, websocket, surrogate, kms', 'key'),
    ...each(
      'result, response, reason, return, exit, tracking, hash, source, byte, bar, sku',
      'code',
    ),
  ]
    .join('|')
    .replaceAll(' ', '')})s?$`,
);

/** Whole names that carry credentials and have none of the words. */
export const SECRET_NAMES = [
  ...words('authentication, x-auth, x-functions-key'),
  // The one header that a browser lets a page set on a WebSocket, so tokens travel in it.
  'sec-websocket-protocol',
];
export const ALWAYS_ALLOWED = ['access-control-allow-credentials'];

/** The members of a JSON Web Key that must not be shown. */
export const JWK_PRIVATE = new Set(words('d, p, q, dp, dq, qi, oth, k'));

/** Under a key that ends in `id`, a number is a card's only if the key has one of these too. */
export const ABOUT_CARDS = /card|account|acct|pay|pan|credit|debit|visa|(?<![a-z])cc/i;
