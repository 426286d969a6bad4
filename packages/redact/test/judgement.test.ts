import { createRedactor } from '@koa-lantern/redact';
import { expect } from 'chai';

const M = '[REDACTED]';
const T = 'q7ZxK2mWv9RbT4nLc8HsY3dJf6GpA1eU';
const BCRYPT = `$2b$12$${T}${T.slice(0, 21)}`;
const PHRASE = 'lunar cabin river spoon giant velvet orbit maple tiger fossil amber quiz';
const redactor = createRedactor();

/** As a body, and as an object in a line. */
function bothWays(value, options) {
  const text = redactor.text(JSON.stringify(value), 'application/json', options);
  return [JSON.parse(text), redactor.value(value)];
}

describe('a key', () => {
  const KEYS = `Pw contraseña senha kata_sandi passwort mnemonic device_code user_code motDePasse
    wachtwoord hasło Пароль 密码 パスワード 비밀번호 newSenha`.split(/\s+/);
  for (const key of KEYS) {
    it(`is secret: ${key}`, () => {
      for (const each of bothWays({ [key]: 'otter', n: 1 }))
        expect(each).to.eql({ [key]: M, n: 1 });
      const form = (value) => `${encodeURIComponent(key)}=${value}&n=1`;
      expect(redactor.text(form('otter'), 'application/x-www-form-urlencoded')).to.equal(form(M));
    });
  }

  it('is secret in a query: AWSAccessKeyId', () => {
    expect(redactor.url('/a?AWSAccessKeyId=abc&n=1')).to.equal(`/a?AWSAccessKeyId=${M}&n=1`);
  });
});

describe('a weak word', () => {
  for (const key of ['key', 'auth', 'code', 'ticket', 'seed', 'dsn', 'licenseKey', 'appkey']) {
    it(`is secret with a random value, and not with a word: ${key}`, () => {
      for (const each of bothWays({ id: 3, [key]: T })) expect(each).to.eql({ id: 3, [key]: M });
      const plain = { [key]: 'spring-sale-2026' };
      for (const each of bothWays(plain)) expect(each).to.eql(plain);
    });
  }

  it('is judged so in a header and a query', () => {
    expect(redactor.headers({ 'X-Acme-Key': T, 'X-Sort-Key': 'name' })).to.eql({
      'X-Acme-Key': M,
      'X-Sort-Key': 'name',
    });
    expect(redactor.url(`/in?ticket=${T}&seed=7`)).to.equal(`/in?ticket=${M}&seed=7`);
  });

  it('is secret with any value where people sign in', () => {
    const sentTo = (path) => redactor.text('{"code":"492817"}', 'application/json', { path });
    expect(sentTo('/account/otp')).to.equal(`{"code":"${M}"}`);
    expect(sentTo('/products')).to.equal('{"code":"492817"}');
    const refusal = '{"code":"invalid_grant"}';
    expect(redactor.text(refusal, 'application/json', { path: '/oauth/token' })).to.equal(refusal);
  });

  it('is not needed in the arguments of a call that signs in', () => {
    const call = (method, secret) => ({ method, params: ['ada', secret] });
    for (const each of bothWays(call('login', 'hunter2-x'))) expect(each).to.eql(call('login', M));
    for (const each of bothWays(call('find', 'lamps'))) expect(each).to.eql(call('find', 'lamps'));
  });
});

describe('a shape', () => {
  for (const [text, secret] of [
    ['https://api.telegram.org/bot7012345678:§/getMe', `AAH${T}`],
    ['https://hooks.slack.com/services/T0123ABCD/B0456EFGH/§', T.slice(0, 24)],
    ['https://discord.com/api/webhooks/123456789012345678/§', T + T],
    ['https://app.example.com/reset-password/§', T],
    ['Join at https://app.example.com/invite/§ today', T],
    ['§', BCRYPT],
    ['stored § for ada', `$argon2id$v=19$m=65536,t=3,p=4$${T}$${T}`],
    ['§', PHRASE],
  ]) {
    it(`is masked under any key: ${text} ${secret.slice(0, 8)}`, () => {
      const around = (middle) => ({ hash: text.replace('§', () => middle) });
      for (const each of bothWays(around(secret))) expect(each).to.eql(around(M));
    });
  }

  it('masks the private members of a JWK, and no other `d`', () => {
    const jwk = (d) => ({ keys: [{ d, kty: 'EC', crv: 'P-256', x: `x${T}`, y: `y${T}` }] });
    for (const each of bothWays(jwk(`d${T.toLowerCase()}`))) expect(each).to.eql(jwk(M));
    for (const each of bothWays({ d: 'M0 0L9 9' })) expect(each).to.eql({ d: 'M0 0L9 9' });
  });

  it('leaves of a data: URL its type and size', () => {
    const qr = `data:image/png;base64,${Buffer.alloc(300, T).toString('base64')}`;
    for (const each of bothWays({ qr })) {
      expect(each).to.eql({ qr: 'data:image/png;base64,[300 bytes]' });
    }
  });
});

describe('what cannot be secret', () => {
  const at = (path) => `https://id.example.com/${path}`;
  for (const value of [
    { message: 'cannot refresh token: timed out after 30s' },
    { errors: { password: ['must be at least 12 characters'] } },
    { hasPassword: false, token: null, password: '' },
    { code: 'GRAPHQL_VALIDATION_FAILED' },
    { secretName: 'db-tls', tokenType: 'Bearer', passwordExpiresAt: '2026-03-14T09:00:00Z' },
    { orderId: '4532015112830366' },
    { id: T, sha256: Buffer.from(T).toString('hex'), idempotencyKey: T, publicKey: T },
    { bucket: 'photos', key: T },
    { note: 'please leave the parcel with our neighbour when you have rung twice' },
    {
      issuer: at(''),
      authorization_endpoint: at('authorize'),
      device_authorization_endpoint: at('device/auth'),
      token_endpoint: at('token'),
      jwks_uri: at('jwks'),
      token_endpoint_auth_methods_supported: ['client_secret_basic', 'private_key_jwt'],
      id_token_signing_alg_values_supported: ['RS256'],
      grant_types_supported: ['authorization_code', 'refresh_token'],
      authorization_response_iss_parameter_supported: true,
    },
  ]) {
    it(`stays: ${Object.keys(value).slice(0, 4)}`, () => {
      for (const each of bothWays(value)) expect(each).to.eql(value);
    });
  }

  it('is masked when in doubt', () => {
    const given = { cardId: '4532015112830366', secretName: T, errors: { password: 'hunter2' } };
    for (const each of bothWays(given)) {
      expect(each).to.eql({ cardId: M, secretName: M, errors: { password: M } });
    }
    expect(redactor.text('bad token: hunter2')).to.equal(`bad token: ${M}`);
  });
});
