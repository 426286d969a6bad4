import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { errorHandler } from '@koa-lantern/errors';
import { bodyParser } from '@koa/bodyparser';
import multer from '@koa/multer';
import { expect } from 'chai';
import { koaBody } from 'koa-body';
import { connect, send, until } from '../../../test/support/http.js';
import { replying, SECRET, serve } from './support.js';

const JSON_TYPE = { 'content-type': 'application/json' };
const FORM_TYPE = { 'content-type': 'multipart/form-data; boundary=B' };
const file = (name, content) =>
  `--B\r\nContent-Disposition: form-data; name="${name}"; filename="a.txt"\r\n` +
  `Content-Type: text/plain\r\n\r\n${content}\r\n`;

async function post(parser, headers, body) {
  const { url, emitted } = await serve(errorHandler(), parser, replying('parsed'));
  const reply = await send(url, { headers, body });
  expect(reply.text).not.to.include(SECRET);
  expect(emitted).to.eql([]);
  expect(reply.json().status).to.equal(reply.status);
  return reply.json();
}

for (const [name, parser] of Object.entries({
  '@koa/bodyparser': bodyParser,
  'koa-body': koaBody,
})) {
  describe(`errors of ${name}`, () => {
    const MALFORMED = [
      [`{"note":"${SECRET}",}`, 20],
      [`{"note":${SECRET}}`, 8],
      [`{"note":"${SECRET}"`, 19],
      ['{"note":', 8],
      ['[1,]', 3],
      ['[x," JSON at position 9', 1],
      [`  ${SECRET}`, 2],
      [`{"__proto__":{"a":"${SECRET}"}}`, undefined],
    ];
    for (const [body, position] of MALFORMED) {
      it(`answer ${body} with 400 and position ${position}`, async () => {
        const problem = await post(parser(), JSON_TYPE, body);
        expect(problem).to.include({ status: 400, code: 'ERR-REQ-001' });
        expect(problem.position).to.equal(position);
      });
    }

    it('name the encoding of a body in UTF-16', async () => {
      for (const text of ['{}', '\uFEFF{}']) {
        const problem = await post(parser(), JSON_TYPE, Buffer.from(text, 'utf16le'));
        expect(problem).to.include({
          status: 400,
          detail: 'The request body must be JSON in UTF-8.',
        });
      }
    });

    it('answer a large body with 413 and the limit', async () => {
      const problem = await post(parser({ jsonLimit: '1kb' }), JSON_TYPE, `[${'1,'.repeat(900)}1]`);
      expect(problem).to.include({
        status: 413,
        detail: 'The request body is larger than 1024 bytes.',
      });
    });

    it('answer a broken encoding with 400, and an unknown one with 415', async () => {
      const encoded = (as) =>
        post(parser(), { ...JSON_TYPE, 'content-encoding': as }, '{"a":"bcdefgh"}');
      expect((await encoded('gzip')).status).to.equal(400);
      expect((await encoded('br')).status).to.equal(400);
      expect((await encoded(SECRET)).status).to.equal(415);
    });
  });
}

describe('errors of multipart parsers', () => {
  let uploadDir;
  before(() => (uploadDir = mkdtempSync(join(tmpdir(), 'lantern-uploads-'))));
  after(() => rmSync(uploadDir, { recursive: true, force: true, maxRetries: 3 }));

  const PARSERS = {
    '@koa/multer': () => multer({ limits: { fileSize: 20, files: 1 } }).array('photo'),
    'koa-body': () =>
      koaBody({ multipart: true, formidable: { uploadDir, maxFileSize: 20, maxFiles: 1 } }),
  };
  for (const [name, parser] of Object.entries(PARSERS)) {
    it(`${name}: 413 past a limit, 400 for a broken form`, async () => {
      const statusOf = async (body, type = FORM_TYPE) => (await post(parser(), type, body)).status;
      expect(await statusOf(`${file('photo', 'x'.repeat(99))}--B--\r\n`)).to.equal(413);
      expect(await statusOf(`${file('photo', 'x').repeat(2)}--B--\r\n`)).to.equal(413);
      expect(await statusOf(file('photo', 'x'))).to.equal(400);
      expect(await statusOf(`--B\r\n${SECRET} ?\r\n\r\nx\r\n--B--\r\n`)).to.equal(400);
      expect(await statusOf('x', { 'content-type': 'multipart/form-data' })).to.equal(400);
    });

    it(`${name}: an upload that the client gives up is no fault of the server`, async () => {
      const seen = {};
      const watch = async (ctx, next) => {
        seen.request = true;
        await next();
        seen.done = true;
      };
      const { port, emitted } = await serve(watch, errorHandler(), parser());
      const head = `POST / HTTP/1.1\r\nHost: a\r\nContent-Type: ${FORM_TYPE['content-type']}\r\n`;
      const { socket } = await connect(port, `${head}Content-Length: 999\r\n\r\n--B\r\n`);
      await until(() => seen.request);
      socket.destroy();
      await until(() => seen.done);
      // Koa itself emits what Node's HTTP parser says of the cut.
      expect(emitted.filter((error) => !/^HPE_/.test(error.code))).to.eql([]);
    });
  }

  it('@koa/multer: 400 for a file in another field', async () => {
    const problem = await post(
      PARSERS['@koa/multer'](),
      FORM_TYPE,
      `${file(SECRET, 'x')}--B--\r\n`,
    );
    expect(problem).to.include({
      status: 400,
      detail: 'The form has a file that is not expected.',
    });
  });
});
