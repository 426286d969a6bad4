import { bodyParser } from '@koa/bodyparser';
import { validate } from '@koa-lantern/validate';
import { expect } from 'chai';
import { koaBody } from 'koa-body';
import { send } from '../../../test/support/http.js';
import { object, serve, STRING } from './support.js';

describe('the encoding of a body', () => {
  const body = object({ name: STRING });
  const post = ({ url }, ...bytes) =>
    send(url, { body: Buffer.concat(bytes), headers: { 'content-type': 'application/json' } });
  const json = (name, encoding) => Buffer.from(JSON.stringify({ name }), encoding);

  const PARSERS = {
    '@koa/bodyparser': bodyParser(),
    'koa-body': koaBody({ includeUnparsed: true }),
  };
  for (const [name, parser] of Object.entries(PARSERS)) {
    it(`must be UTF-8, after ${name}`, async () => {
      const app = await serve(validate({ body }), [parser]);
      for (const text of ['Tuë', 'ÉéÉ']) {
        expect((await post(app, json(text, 'latin1'))).json()).to.include({
          ...{ status: 400, code: 'ERR-REQ-001' },
          detail: 'The request body must be encoded in UTF-8.',
        });
      }
      for (const mark of ['', '\uFEFF']) {
        const reply = await post(app, Buffer.from(mark), json('Tu\uFFFD ë'));
        expect(reply.json().body).to.eql({ name: 'Tu\uFFFD ë' });
      }
    });
  }

  it('may be another, if the parser is set to that', async () => {
    const app = await serve(validate({ body }), [bodyParser({ encoding: 'latin1' })]);
    expect((await post(app, json('Tuë', 'latin1'))).json().body).to.eql({ name: 'Tuë' });
  });
});
