import { createRedactor, keepLast, keyedHash } from '@koa-lantern/redact';
import { expect } from 'chai';

const FORM = 'application/x-www-form-urlencoded';

describe('the censor option', () => {
  it('keeps JSON valid whatever the mask holds', () => {
    const policy = createRedactor({ censor: '"\\' });
    const output = JSON.parse(
      policy.text(JSON.stringify({ pin: 1, a: '{"pin":"1"}', b: 'pin=1' })),
    );
    expect(output).to.eql({ pin: '"\\', a: JSON.stringify({ pin: '"\\' }), b: 'pin="\\' });
  });

  it('gives a function the decoded secret and its key', () => {
    const policy = createRedactor({ censor: (secret, key) => `${key}/${secret.length}` });
    expect(policy.text('{"pin":"\\u0031","token":[1]}')).to.equal(
      '{"pin":"pin/1","token":"token/0"}',
    );
  });

  it('keeps the last four of long secrets, but not of short or cut ones', () => {
    const policy = createRedactor({ censor: keepLast(4) });
    const text = '{"a":"4111111111111111","pin":"1234","token":"0123456789abcdef';
    expect(policy.text(text)).to.equal('{"a":"****1111","pin":"[REDACTED]","token":"[REDACTED]');
    expect(policy.value({ pan: '****1111' })).to.eql({ pan: '****1111' });
  });

  it('gives one secret the same keyed hash in every format, and on a second pass', () => {
    const policy = createRedactor({ censor: keyedHash('0123456789abcdef') });
    const hashes = [
      policy.text('{"token":"a b\\u0026c"}'),
      policy.text('token=a+b%26c', FORM),
      policy.text('<token>a b&amp;c</token>'),
      policy.url(policy.url('/?token=a%20b%26c')),
      policy.value(policy.value({ token: 'a b&c' })).token,
      policy.headers({ 'x-token': 'a b&c' })['x-token'],
    ].map((output) => /\[REDACTED:[\da-f]{16}\]/.exec(output)[0]);
    expect(new Set(hashes).size).to.equal(1);
    expect(policy.mask('other')).not.to.equal(hashes[0]);
    expect(createRedactor({ censor: keyedHash('fedcba9876543210') }).mask('a b&c')).not.to.equal(
      hashes[0],
    );
  });

  it('shows nothing when the function throws', () => {
    const policy = createRedactor({
      censor() {
        throw new Error('broken');
      },
    });
    expect(() => policy.text('pin=1')).to.throw('broken');
    expect(policy.value({ pin: 1, a: 'pin=1', b: 2 })).to.eql({
      pin: '[UNREADABLE]',
      a: '[UNREADABLE]',
      b: 2,
    });
  });
});

describe('the patterns option', () => {
  const text = '{"to":"ada@example.com","tel":"call +62 812-3456-7890","id":"6281234567890"}';

  it('leaves e-mail addresses and phone numbers unless asked', () => {
    expect(createRedactor().text(text)).to.equal(text);
    const policy = createRedactor({ patterns: ['email', 'phone'] });
    expect(policy.text(text)).to.equal(
      '{"to":"[REDACTED]","tel":"call [REDACTED]","id":"6281234567890"}',
    );
    expect(policy.url('/a?to=ada%40example.com&b=1')).to.equal('/a?to=[REDACTED]&b=1');
    expect(policy.text('{"to":"ada@exam', undefined, { truncated: true })).to.equal('{"to":"');
  });

  it('applies a RegExp to each JSON value, so that it cannot break the syntax', () => {
    const policy = createRedactor({ patterns: [/EMP-.*/, /^\d{6}$/y, /ref (?<secret>\w+)/] });
    expect(policy.text('{"a":"EMP-1","b":123456,"c":"ref x1 ok","pin":"1"}')).to.equal(
      '{"a":"[REDACTED]","b":"[REDACTED]","c":"ref [REDACTED] ok","pin":"[REDACTED]"}',
    );
    expect(policy.value({ b: 123456 })).to.eql({ b: '[REDACTED]' });
  });
});

describe('bad redactor options', () => {
  for (const [options, message] of [
    [['password'], '"options" must be an object'],
    [{ key: ['a'] }, 'there is no option "key". Use one of: keys'],
    [{ keys: 'nik' }, '"keys" must be a list'],
    [{ keys: ['a', '*.nik'] }, '"keys[1]" must be a name'],
    [{ patterns: ['\\d+'] }, `"patterns[0]" must be a RegExp, 'email' or 'phone'`],
    [{ routes: ['/reset'] }, '"routes[0]" must be a path with a parameter'],
    [{ censor: 4 }, '"censor" must be a string or a function'],
  ]) {
    it(`fail at creation with: ${message}`, () => {
      expect(() => createRedactor(options))
        .to.throw(TypeError, message)
        .with.property('code', 'LANTERN_INVALID_OPTION');
    });
  }

  it('refuses a short or missing hash key without showing it', () => {
    expect(() => keyedHash('hunter2')).to.throw(/^(?!.*hunter2).*at least 16/);
    expect(() => keyedHash(undefined)).to.throw('at least 16');
    expect(() => keepLast(0)).to.throw('from 1 to 8');
  });
});
