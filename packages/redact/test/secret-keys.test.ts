import { createRedactor } from '@koa-lantern/redact';
import { expect } from 'chai';

const redactor = createRedactor();

const SECRET = `password Password PASSWORD pAsSwOrD newPassword password_confirmation user[password]
  user.password passwordhash passwd db_pwd passphrase pass-phrase secret clientSecret clientsecret
  secrets secretKey credential credentials Authorization Proxy-Authorization token accessToken
  accesstoken refresh_token X-CSRF-Token auth[token] token[0] token[id] apiKey apikey X-API-Key
  APIKey api_keys aws_access_key privateKey otp totp userPin PIN pin_code iban cardNumber
  credit_card_number pan cvv cvv2 cvc ssn cookie Set-Cookie sessionId JSESSIONID PHPSESSID signature
  X-Hub-Signature-256 pass DB_PASS STANDBY_PASS smtpPass passcode cardNo socialSecurityNumber SAMLResponse
  code_verifier AccountKey DD-Application-Key X-Auth-Key ENCRYPTION_KEY masterKey sessionKey
  signing_key securityCode verification_code mfaCode recovery_codes backupCode tokenValue
  apiKeyValue token_string privateKeyPem signatureBase64`.split(/\s+/);

const PLAIN =
  `shipping company japan spanId author secretary max_tokens token_type tokenizer taliban
  spin pinned panel passenger compass keyboard cardType session signatureAlgorithm passwordless
  boardingPass bypass passed cardNote accountId publicKeyPem keyValue queryString auth
  code key sig Idempotency-Key Access-Control-Allow-Credentials`.split(/\s+/);

function maskedEverywhere(policy, key) {
  return [
    policy.text(JSON.stringify({ [key]: 'x1' })),
    policy.text(`${key}=x1`, 'application/x-www-form-urlencoded'),
    policy.text(`${key}: x1`),
    JSON.stringify(policy.value({ [key]: 'x1' })),
    JSON.stringify(policy.headers({ [key]: 'x1' })),
  ].map((output) => !output.includes('x1'));
}

const ALL = Array(5).fill(true);
const NONE = Array(5).fill(false);

describe('secret keys', () => {
  for (const key of SECRET) {
    it(`masks ${key} in every format`, () => expect(maskedEverywhere(redactor, key)).to.eql(ALL));
  }
  for (const key of PLAIN) {
    it(`leaves ${key} readable`, () => expect(maskedEverywhere(redactor, key)).to.eql(NONE));
  }

  it('counts code, key and sig in a query, but not the codes of countries and the like', () => {
    expect(redactor.url('/cb?code=a&key=b&sig=c&auth_code=d&country_code=ID&sortKey=n')).to.equal(
      '/cb?code=[REDACTED]&key=[REDACTED]&sig=[REDACTED]&auth_code=[REDACTED]&country_code=ID&sortKey=n',
    );
    expect(redactor.url('/a.json?auth=x&author=ada')).to.equal(
      '/a.json?auth=[REDACTED]&author=ada',
    );
    expect([redactor.isSecret('code'), redactor.isSecret('code', 'url')]).to.eql([false, true]);
  });

  it('adds a list of keys to the defaults, in any spelling and script', () => {
    const policy = createRedactor({ keys: ['nationalId', 'nik', 'contraseña', 'пароль'] });
    const secret = ['national_id', 'userNationalID', 'NIK', 'nikNumber', 'Contraseña', 'Пароль'];
    for (const key of [...secret, 'password']) {
      expect(maskedEverywhere(policy, key), key).to.eql(ALL);
    }
    expect(maskedEverywhere(policy, 'teknik')).to.eql(NONE);
  });

  it('allows a key by its whole name only, and still checks its value', () => {
    const policy = createRedactor({ allow: ['nextPageToken'] });
    expect(maskedEverywhere(policy, 'next_page_token')).to.eql(NONE);
    expect(maskedEverywhere(policy, 'token')).to.eql(ALL);
    expect(policy.value({ nextPageToken: '4111111111111111' })).to.eql({
      nextPageToken: '[REDACTED]',
    });
  });

  it('judges alike after more keys than its cache holds', () => {
    for (let index = 0; index < 5000; index++) redactor.isSecret(`key${index}`);
    expect([redactor.isSecret('password'), redactor.isSecret('japan')]).to.eql([true, false]);
  });
});
