import { once } from 'node:events';
import http from 'node:http';
import { Writable } from 'node:stream';
import zlib from 'node:zlib';
import { DEFAULT_CONTENT_TYPES } from '@koa-lantern/logging';
import { createRedactor } from '@koa-lantern/redact';
import { bodyParser } from '@koa/bodyparser';
import multer from '@koa/multer';
import { expect } from 'chai';
import { koaBody } from 'koa-body';
import { connect, send, sleep } from '../../../test/support/http.js';
import { BODIES, echo, JSON_HEADERS, LOGGER, reply, SECRET, serve } from './support.js';

const BODY = `{"name":"Zoë","password":"${SECRET}"}`;
const MASKED = '{"name":"Zoë","password":"[REDACTED]"}';
const wait = (_ctx, next) => sleep(30).then(next);
const parsed = reply((ctx) => ctx.request.body);

/** Posts `body` to an echo, checks that both directions are logged alike, and gives the fields. */
async function logged(body, headers, options = {}) {
  const { url, log } = await serve({ ...BODIES, ...options }, echo);
  const response = await send(url, { body, headers });
  expect(
    response.bytes.equals(Buffer.concat([body].flat().map((each) => Buffer.from(each)))),
  ).to.equal(true);
  const { req, res } = await log.exchange();
  const fields = (side) =>
    Object.fromEntries(Object.entries(side).filter(([key]) => /^body/.test(key)));
  expect(fields(res)).to.eql(fields(req));
  expect(log.text()).not.to.contain(SECRET.slice(0, 4));
  return fields(req);
}
const typed = (type) => ({ 'content-type': type });

describe('a request body', () => {
  const PARSERS = {
    '@koa/bodyparser': bodyParser,
    'koa-body': () => koaBody({ includeUnparsed: true }),
  };
  for (const [name, parser] of Object.entries(PARSERS)) {
    const STACKS = {
      'before it': () => [LOGGER, parser()],
      'before it, with async auth between': () => [LOGGER, wait, parser()],
      'before it, after async auth': () => [wait, LOGGER, wait, parser()],
      'after it': () => [parser(), LOGGER],
    };
    for (const [order, stack] of Object.entries(STACKS)) {
      it(`reaches ${name} whole, and is logged ${order}`, async () => {
        const { url, log } = await serve(BODIES, ...stack(), parsed);
        const large = JSON.stringify({ pin: 1, rows: 'x'.repeat(300_000) });
        const chunks = [BODY.slice(0, 20), BODY.slice(20)];
        for (const body of [BODY, chunks, large]) {
          expect((await send(url, { body, headers: JSON_HEADERS })).text).to.equal(
            [body].flat().join(''),
          );
        }
        const third = await log.exchange(2);
        for (const { req } of log.lines.slice(0, 2)) {
          expect(req).to.include({ body: MASKED, bodySize: Buffer.byteLength(BODY) });
        }
        expect(third.req).to.include({ bodySize: large.length, bodyTruncated: true });
        expect(third.req.body).to.match(/^\{"pin":"\[REDACTED\]","rows":"x{16367}…\[TRUNCATED\]$/);
      });
    }
  }

  it('is rebuilt from a parser that kept no text, as it was before the handler', async () => {
    const { url, log } = await serve({ ...BODIES, maxBodyBytes: 60 }, koaBody(), LOGGER, (ctx) => {
      ctx.request.body.name = 'changed';
      ctx.status = 204;
    });
    await send(url, { body: BODY, headers: JSON_HEADERS });
    await send(url, { body: JSON.stringify({ a: Array(9999).fill(1) }), headers: JSON_HEADERS });
    expect((await log.exchange()).req).to.include({ body: MASKED, bodyRebuilt: true });
    expect((await log.exchange(1)).req.body).to.equal(`{"a":[${'1,'.repeat(27)}…[TRUNCATED]`);
  });

  it('is "unread" if a middleware above took it and left nothing', async () => {
    const { url, log } = await serve(BODIES, (ctx, next) => ctx.req.toArray().then(next), LOGGER);
    await send(url, { body: BODY, headers: JSON_HEADERS });
    expect((await log.exchange()).req).to.include({ bodyOmitted: 'unread' });
  });

  it('is logged or "unread" on a 401 before it is read, and never empty', async () => {
    const { url, port, log } = await serve(BODIES, (ctx) => ctx.throw(401));
    await send(url, { body: BODY, headers: JSON_HEADERS });
    expect((await log.exchange()).req.body).to.equal(MASKED);
    for (const framing of ['Content-Length: 9', 'Transfer-Encoding: chunked']) {
      await connect(
        port,
        `POST / HTTP/1.1\r\nHost: a\r\nContent-Type: text/plain\r\n${framing}\r\n\r\n`,
      );
    }
    await log.exchange(2);
    for (const { req } of log.lines.slice(1)) {
      expect(req).to.include({ bodyOmitted: 'unread' }).and.not.have.any.keys('body', 'bodySize');
    }
  });

  it('is not mentioned if there is none', async () => {
    expect(await logged('', JSON_HEADERS)).to.eql({});
    expect(await logged([], { ...JSON_HEADERS, 'transfer-encoding': 'chunked' })).to.eql({});
  });

  it('comes after `Expect: 100-continue`', async () => {
    const { url, log } = await serve(BODIES, bodyParser(), parsed);
    const headers = { ...JSON_HEADERS, expect: '100-continue' };
    const request = http.request(url, { method: 'POST', headers, agent: false });
    await once(request, 'continue');
    const [response] = await once(request.end(BODY), 'response');
    expect((await response.toArray()).join('')).to.equal(BODY);
    const { req, res } = await log.exchange();
    expect([req.body, res.statusCode, res.body]).to.eql([MASKED, 200, MASKED]);
  });
});

describe('a body’s text', () => {
  const AS_SENT = [
    ['application/json', '{"amount":0.40000000000000002,"id":9007199254740993}'],
    ['application/json', '{"a":{"b":[{"Password":"§"}]}}'],
    ['Application/JSON; Charset=UTF-8', '{"password":"§",\r\n"password":"§"}'],
    ['application/vnd.api+json', '{"password":"§",}'],
    ['application/x-ndjson', '{"a":1}\n{"token":"§"}\n'],
    ['application/x-www-form-urlencoded', 'grant_type=password&client_secret=§'],
    ['application/x-www-form-urlencoded', '{"password":"§","a":"b&c"}'],
    ['application/soap+xml', '<s:Body><w:Password Type="t">§</w:Password></s:Body>'],
    ['application/graphql', 'mutation { login(user: "ada", password: "§") { id } }'],
    ['text/plain', 'user: ada\r\npassword: §\r\n'],
  ];
  for (const [type, template] of AS_SENT) {
    it(`is as sent apart from the masks: ${type} ${JSON.stringify(template)}`, async () => {
      const body = template.replaceAll('§', SECRET);
      expect(await logged(body, typed(type))).to.eql({
        body: template.replaceAll('§', '[REDACTED]'),
        bodySize: body.length,
      });
    });
  }

  const le = (text) => Buffer.from(text, 'utf16le');
  const CHARSETS = {
    'UTF-8 with a mark': ['', Buffer.from(`\uFEFF${BODY}`)],
    'UTF-16LE with a mark': ['', le(`\uFEFF${BODY}`)],
    'UTF-16BE with a mark': ['; charset=utf-16', le(`\uFEFF${BODY}`).swap16()],
    'UTF-16LE without one': ['', le(BODY)],
    'UTF-16BE labelled as UTF-8': ['; charset=utf-8', le(BODY).swap16()],
    'UTF-8 labelled as UTF-16': ['; charset=utf-16le', Buffer.from(BODY)],
    'Latin-1': ['; charset="ISO-8859-1"', Buffer.from(BODY, 'latin1')],
    'Latin-1 without a label': ['', Buffer.from(BODY, 'latin1')],
    'Latin-1 labelled as UTF-16': ['; charset=utf-16', Buffer.from(BODY, 'latin1')],
  };
  for (const [name, [parameter, bytes]] of Object.entries(CHARSETS)) {
    it(`reads ${name}`, async () => {
      const fields = await logged(bytes, typed(`application/json${parameter}`));
      expect(fields).to.eql({ body: MASKED, bodySize: bytes.length });
    });
  }

  it('reads other declared charsets, also from an XML declaration', async () => {
    // The second byte of this Shift_JIS character is a backslash.
    const sjis = Buffer.from(`{"a":"\x95\x5c","pin":"${SECRET}"}`, 'latin1');
    const json = await logged(sjis, typed('application/json; charset=Shift_JIS'));
    expect(json.body).to.equal('{"a":"表","pin":"[REDACTED]"}');
    const xml = Buffer.from(
      '<?xml version="1.0" encoding="windows-1251"?><a>\xc4\xe0</a>',
      'latin1',
    );
    expect((await logged(xml, typed('text/xml'))).body).to.contain('<a>Да</a>');
  });

  it('is left out if it cannot be read as text', async () => {
    const utf32 = Buffer.from(Uint32Array.from(BODY, (char) => char.charCodeAt(0)).buffer);
    for (const [bytes, headers] of [
      [utf32, JSON_HEADERS],
      [zlib.gzipSync(BODY, { level: 0 }), JSON_HEADERS],
      ['+AHAAaQBu-=1', typed('text/plain; charset=utf-7')],
      [Buffer.from([0x97, 0x89, 0x95, 0x7e]), typed('text/plain; charset=ibm037')],
      [BODY, { ...JSON_HEADERS, 'content-encoding': 'gzip' }],
      [BODY, { ...JSON_HEADERS, 'content-encoding': 'compress' }],
    ]) {
      const bodySize = Buffer.byteLength(bytes);
      expect(await logged(bytes, headers)).to.eql({ bodyOmitted: 'encoding', bodySize });
    }
  });

  it('is left out for other content types, unless they are listed', async () => {
    const omitted = { bodyOmitted: 'content-type', bodySize: 3 };
    for (const type of ['image/png', 'TEXT/HTML', 'text/event-stream', 'application/xhtml+xml']) {
      expect(await logged('a=1', typed(type))).to.eql(omitted);
    }
    expect(await logged('a=1', {})).to.eql(omitted);
    const contentTypes = [...DEFAULT_CONTENT_TYPES, 'text/event-*'];
    const events = await logged(`data: ${BODY}\n\n`, typed('text/event-stream'), { contentTypes });
    expect(events.body).to.equal(`data: ${MASKED}\n\n`);
    expect(await logged('a=1', typed('text/plain'), { contentTypes: [/json/g] })).to.eql(omitted);
  });

  it('is left out if the redactor fails', async () => {
    const redactor = createRedactor({ censor: () => JSON.parse('') });
    const fields = await logged(BODY, { ...JSON_HEADERS, cookie: SECRET }, { redactor });
    expect(fields).to.include({ bodyOmitted: 'redaction-failed' }).and.not.have.property('body');
  });

  it('shows no part of a secret that straddles the 16 KB cut', async () => {
    const body = `{"a":"${'x'.repeat(16_384 - 25)}","password":"${SECRET}"}`;
    expect((await logged(body, JSON_HEADERS)).body).to.match(
      /"password":"\[REDACTED\]…\[TRUNCATED\]$/,
    );
  });

  it('is never cut inside a character', async () => {
    for (const [encoding, maxBodyBytes, start] of [
      ...[4, 5, 6].map((limit) => ['utf8', limit, 'aé']),
      ['utf8', 7, 'aé😀'],
      ...[5, 6, 7].map((limit) => ['utf16le', limit, 'aé']),
    ]) {
      const { body } = await logged(Buffer.from('aé😀bb', encoding), typed('text/plain'), {
        maxBodyBytes,
      });
      expect(body).to.equal(`${start}…[TRUNCATED]`);
    }
  });

  it('is not cut if it fits exactly', async () => {
    expect(await logged(['ab', 'c'], typed('text/plain'), { maxBodyBytes: 3 })).to.eql({
      body: 'abc',
      bodySize: 3,
    });
  });

  it('copes with a 5 MB base64 field, and with thousands of escaped quotes', async () => {
    for (const value of [Buffer.alloc(3_750_000, 'abc').toString('base64'), '"'.repeat(500_000)]) {
      const body = JSON.stringify({ value, password: SECRET });
      const fields = await logged(body, JSON_HEADERS, { maxBodyBytes: 6_000_000 });
      expect(fields.body === body.replace(SECRET, '[REDACTED]')).to.equal(true);
    }
  });

  it('is parsed on request, if it is whole', async () => {
    const options = { bodyFormat: 'object', maxBodyBytes: 50 };
    const form = typed('application/x-www-form-urlencoded');
    expect((await logged(BODY, JSON_HEADERS, options)).body).to.eql(JSON.parse(MASKED));
    expect((await logged('a=1&a=2&pin=3', form, options)).body).to.eql({
      a: ['1', '2'],
      pin: '[REDACTED]',
    });
    expect((await logged('{"a":', JSON_HEADERS, options)).body).to.equal('{"a":');
    expect((await logged(`[${'1,'.repeat(50)}1]`, JSON_HEADERS, options)).body).to.be.a('string');
  });
});

describe('a compressed body', () => {
  const CODINGS = [
    ['gzip', zlib.gzipSync],
    ['X-GZIP', zlib.gzipSync],
    ['deflate', zlib.deflateSync],
    ['deflate', zlib.deflateRawSync],
    [
      'br',
      (text) =>
        zlib.brotliCompressSync(text, { params: { [zlib.constants.BROTLI_PARAM_QUALITY]: 2 } }),
    ],
  ];
  for (const [coding, compress] of CODINGS) {
    const headers = { ...JSON_HEADERS, 'content-encoding': coding };

    it(`is readable in ${coding}, with its size on the wire`, async () => {
      const bytes = compress(BODY);
      expect(await logged(bytes, headers)).to.eql({ body: MASKED, bodySize: bytes.length });
    });

    it(`is inflated only to the limit in ${coding}, be it a bomb or simply long`, async () => {
      const long = Array.from({ length: 40_000 }, (_, n) => (n * 7919) % 99_991).join();
      for (const text of ['x'.repeat(30_000_000), long]) {
        const { body } = await logged(compress(text), headers);
        expect(body.slice(0, 16_000)).to.equal(text.slice(0, 16_000));
        expect(body.length).to.be.at.most(16_384 + '…[TRUNCATED]'.length);
      }
    });
  }

  it('gets its line also when many come at once', async () => {
    const { url, log } = await serve(BODIES, echo);
    const options = {
      body: zlib.gzipSync(BODY),
      headers: { ...JSON_HEADERS, 'content-encoding': 'gzip' },
    };
    await Promise.all(Array.from({ length: 50 }, () => send(url, options)));
    await log.exchange(49);
    expect(new Set(log.lines.map((line) => line.req.body + line.res.body))).to.eql(
      new Set([MASKED + MASKED]),
    );
    expect(new Set(log.lines.map((line) => line.requestId)).size).to.equal(50);
  });
});

describe('a multipart body', () => {
  const FILE = Buffer.alloc(300_000, `\r\n--${SECRET}\0`);

  async function upload(...stack) {
    const { url, log } = await serve(BODIES, ...stack, (ctx) => {
      const { size } = ctx.request.file ?? ctx.request.files.photo;
      ctx.body = { size, title: ctx.request.body.title };
    });
    const form = new FormData();
    form.set('password', SECRET);
    form.set('photo', new Blob([FILE], { type: 'image/png' }), 'me.png');
    form.set('title', 'Zoë');
    const response = await fetch(url, { method: 'POST', body: form });
    expect(await response.json()).to.eql({ size: FILE.length, title: 'Zoë' });
    const { req } = await log.exchange();
    expect(log.text()).not.to.contain(SECRET);
    expect(req.bodySize).to.equal(Number(req.headers['content-length']));
    return req;
  }

  const inMemory = {
    fileWriteStreamHandler: () => new Writable({ write: (_a, _b, done) => done() }),
  };
  const PARSERS = {
    multer: () => multer().single('photo'),
    'koa-body': () => koaBody({ multipart: true, formidable: inMemory }),
  };
  for (const [name, parser] of Object.entries(PARSERS)) {
    it(`shows its fields, also after a large file, before ${name}`, async () => {
      const { body, bodyTruncated } = await upload(LOGGER, parser());
      expect(body).to.contain('name="password"\r\n\r\n[REDACTED]\r\n');
      expect(body).to.contain('"me.png"\r\nContent-Type: image/png\r\n\r\n[FILE 300000 bytes]\r\n');
      expect(body).to.contain('name="title"\r\n\r\nZoë\r\n');
      expect(bodyTruncated).to.equal(undefined);
    });

    it(`shows its fields and files after ${name}`, async () => {
      expect(JSON.parse((await upload(parser(), LOGGER)).body)).to.eql({
        password: '[REDACTED]',
        title: 'Zoë',
        photo: { name: 'me.png', type: 'image/png', size: FILE.length },
      });
    });
  }
});
