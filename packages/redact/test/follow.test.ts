import { runWithContext } from '@koa-lantern/context';
import { createRedactor, keyedHash, markSecret } from '@koa-lantern/redact';
import { expect } from 'chai';
import { startNode } from '../../../test/support/process.js';

const M = '[REDACTED]';
const P = 'quiet "ötter" & 77/x';
const T = 'q7ZxK2mWv9RbT4nLc8HsY3dJf6GpA1eU';
const redactor = createRedactor();
const base64 = (text, alphabet = 'base64') => Buffer.from(text).toString(alphabet);

/** What `work` gives in a new context, in which `seen` has been masked. */
const after = (seen, work) =>
  runWithContext({}, () => {
    redactor.value(seen);
    return work();
  });

describe('a value that was masked', () => {
  for (const [name, written] of Object.entries({
    'as it is': P,
    'JSON-escaped': JSON.stringify(P).slice(1, -1),
    'with \\u escapes': 'quiet \\"\\u00f6tter\\" \\u0026 77\\/x',
    'percent-encoded': encodeURIComponent(P),
    'percent-encoded twice': encodeURIComponent(encodeURIComponent(P)),
    'as a form has it': String(new URLSearchParams({ '': P })).slice(1),
    'with its quotes doubled': P.replaceAll('"', '""'),
    'JSON-escaped three times': [1, 2, 3].reduce((text) => JSON.stringify(text).slice(1, -1), P),
    'percent-encoded after JSON': encodeURIComponent(JSON.stringify(P).slice(1, -1)),
    'in HTML': 'quiet &quot;ötter&quot; &amp; 77/x',
    'in base64': base64(P),
    'in base64, one byte on': base64(`a${P}`),
    'in base64url, two bytes on': base64(`a:${P}!`, 'base64url'),
  })) {
    it(`is masked again ${name}`, () => {
      const masked = after({ password: P }, () => redactor.text(`saw ${written} here`));
      expect(masked).to.equal(`saw ${M} here`);
    });
  }

  it('is masked in an earlier member of the same object, outside any context too', () => {
    expect(redactor.value({ note: `is ${T}`, token: T })).to.eql({ note: `is ${M}`, token: M });
    expect(redactor.text(`{"note":"${T}","token":"${T}"}`)).not.to.include(T);
    expect(redactor.value({ note: T })).to.eql({ note: T });
  });

  it('is masked after the app has tidied it', () => {
    const typed = { password: ' hunter2ZQ ', cardNumber: '1234 5678 9012' };
    expect(after(typed, () => redactor.text('hunter2ZQ, 123456789012'))).to.equal(`${M}, ${M}`);
  });

  it('is unknown to another context', () => {
    after({ token: T }, () => {});
    expect(after({}, () => redactor.text(T))).to.equal(T);
  });

  it('leaves keys as they are, and JSON as JSON', () => {
    const text = '{"quantity":492817,"n":14928170,"s":"quantity"}';
    expect(after({ password: 'quantity', otp: '492817' }, () => redactor.text(text))).to.equal(
      `{"quantity":"${M}","n":14928170,"s":"${M}"}`,
    );
  });

  for (const first of [null, true, false, -1]) {
    it(`leaves a list that starts with ${first} as JSON`, () => {
      const text = JSON.stringify([first, { password: '"hunter2"', otp: 492817 }, 492817]);
      expect(JSON.parse(redactor.text(text))).to.eql([first, { password: M, otp: M }, M]);
    });
  }

  it('is not left half at a cut', () => {
    const cut = () => redactor.text(`saw ${T.slice(0, 20)}`, undefined, { truncated: true });
    expect(after({ token: T }, cut)).to.equal('saw ');
  });

  it('gets the same hash in every encoding', () => {
    const hashing = createRedactor({ censor: keyedHash('sixteen bytes or more') });
    const { password, a, b } = hashing.value({
      password: P,
      a: encodeURIComponent(P),
      b: base64(P),
    });
    expect([a, b]).to.eql([password, password]);
  });

  it('is followed in its parts: credentials, the Basic password and each cookie', () => {
    const headers = {
      authorization: `Basic ${base64('ada-lovelace:hunter2ZQ')}`,
      cookie: `theme=midnight; lang=en-GB; sid=s%3A${T}.c2lnbmF0dXJl`,
    };
    const text = `ada-lovelace hunter2ZQ midnight en-GB sess:${T}`;
    expect(after({ headers }, () => redactor.text(text))).to.equal(
      `ada-lovelace ${M} midnight en-GB sess:${M}`,
    );
  });

  it('is not followed if it is short, or with `follow: false`', () => {
    expect(after({ pin: '12345' }, () => redactor.text('order 12345'))).to.equal('order 12345');
    expect(createRedactor({ follow: false }).value({ note: T, token: T }).note).to.equal(T);
    expect(() => createRedactor({ follow: 'no' })).to.throw('true or false');
  });

  it("is not followed if it is a route's template, or a word in its place", () => {
    const routed = createRedactor({ routes: ['/reset/:token'] });
    const seen = ['/reset/:token', '/reset/confirm', '/reset/a81-x7k2'];
    const { text } = routed.value({ seen, text: 'confirm :token as a81-x7k2' });
    expect(text).to.equal(`confirm :token as ${M}`);
  });

  it('is one of the first 128 of its context', () => {
    const tokens = Array.from({ length: 129 }, (_, n) => ({ token: `v${n}-hunter2` }));
    const masked = after(tokens, () => redactor.text('v127-hunter2 v128-hunter2'));
    expect(masked).to.equal(`${M} v128-hunter2`);
  });
});

describe('secrets of the process', () => {
  async function maskedBy(code, env) {
    const script = `
      import { createRedactor, markSecret } from '@koa-lantern/redact';
      const redactor = createRedactor();
      console.error(${code});`;
    const node = startNode(['--input-type=module', '-e', script], { env });
    await node.exited;
    return node.stderr.trim();
  }

  it('are the values of variables with secret names, and the passwords in URLs', async () => {
    const env = { PAYMENTS_API_KEY: T, DATABASE_URL: 'postgres://shop:p%40ss-w0rd@db/shop' };
    const text = `GET https://pay.example.com/v1/${T}/rates failed for shop with p@ss-w0rd`;
    expect(await maskedBy(`redactor.text('${text}')`, env)).to.equal(
      `GET https://pay.example.com/v1/${M}/rates failed for shop with ${M}`,
    );
  });

  it('are no folders, key files or plain words', async () => {
    const env = {
      PWD: '/srv/shop-2',
      GOOGLE_APPLICATION_CREDENTIALS: '/etc/keys/shop.json',
      TLS_PRIVATE_KEY: 'certs/server.pem',
      POSTGRES_PASSWORD: 'postgres',
      TOKEN_TTL: '86400000',
    };
    const text = Object.values(env).join(' ');
    expect(await maskedBy(`redactor.text('${text}')`, env)).to.equal(text);
  });

  it('include what `markSecret` gets outside a context, also for older redactors', async () => {
    expect(await maskedBy(`redactor.text('saw ' + markSecret('hunter2ZQ'))`)).to.equal(`saw ${M}`);
  });
});

describe('markSecret inside a context', () => {
  it('lasts for that context', () => {
    expect(after({}, () => redactor.text(`saw ${markSecret(T)}`))).to.equal(`saw ${M}`);
    expect(redactor.text(T)).to.equal(T);
  });

  it('takes an unset variable, and refuses what is no text', () => {
    expect(markSecret(undefined)).to.equal(undefined);
    expect(() => markSecret(Buffer.from(T))).to.throw('markSecret() takes a string');
  });
});
