import { errorHandler } from '@koa-lantern/errors';
import { replyWithError, setErrorFormatter } from '@koa-lantern/errors/internal';
import { createRedactor } from '@koa-lantern/redact';
import { conflict, ValidationError } from '@koa-lantern/result';
import { expect } from 'chai';
import { send } from '../../../test/support/http.js';
import { ask, errorWith, SECRET, serve, throwing } from './support.js';

const SHORT = {
  in: 'body',
  field: 'password',
  pointer: '/password',
  code: 'VAL-STR-001',
  message: 'password must have at least 8 characters.',
};
const ORDER = {
  field: '',
  pointer: '',
  code: 'X-1',
  message: 'Out of order.',
  fields: ['from', 'to'],
};
const HEAD = {
  type: 'about:blank',
  title: 'Bad Request',
  status: 400,
  code: 'VAL-001',
  requestId: 'r1',
};

const invalid = (errors, options) => (ctx) =>
  replyWithError(ctx, new ValidationError(errors, options));
const named = (field, pointer = `/${field}`) => ({ ...SHORT, field, pointer });

describe('validation replies', () => {
  it('list the errors, and nothing else that they carry', async () => {
    const reply = await ask(errorHandler(), invalid([{ ...SHORT, value: SECRET }, ORDER]));
    expect(reply.text).to.equal(JSON.stringify({ ...HEAD, errors: [SHORT, ORDER] }));
  });

  it('map fields to messages for ASP.NET clients', async () => {
    const errors = [SHORT, SHORT, ORDER, named('__proto__')];
    const reply = await ask(errorHandler({ validationShape: 'aspnet' }), invalid(errors));
    expect(reply.json()).to.include(HEAD);
    expect(Object.entries(reply.json().errors)).to.eql([
      ['password', [SHORT.message, SHORT.message]],
      ['from', [ORDER.message]],
      ['to', [ORDER.message]],
      ['__proto__', [SHORT.message]],
    ]);
  });

  it("have Nedo's envelope on request, while other errors stay problem details", async () => {
    const handler = errorHandler({ validationShape: 'nedo' });
    const reply = await ask(handler, invalid([SHORT]));
    const { field, code, message } = SHORT;
    expect(reply.status).to.equal(400);
    expect(reply.headers['content-type']).to.equal('application/json; charset=utf-8');
    expect(reply.json()).to.eql({
      success: false,
      code: 'VAL-001',
      message: 'One or more validation errors occurred.',
      error: [{ errorDetails: { fieldErrors: [{ field, code, message }] } }],
    });
    expect((await ask(handler, throwing(conflict()))).json().type).to.equal('about:blank');
  });

  for (const validationShape of ['problem', 'aspnet', 'nedo']) {
    it(`say when errors are left out, as ${validationShape}`, async () => {
      const reply = await ask(
        errorHandler({ validationShape }),
        invalid([SHORT], { truncated: true }),
      );
      expect(reply.json().truncated).to.equal(true);
    });

    it(`mask secrets in the client's field names, as ${validationShape}`, async () => {
      const reply = await ask(
        errorHandler({ validationShape }),
        invalid([
          named('cards.4111111111111111'),
          named('cards.5555555555554444'),
          named(`https://ada:${SECRET}@db.example`, `/https:~1~1ada:${SECRET}@db.example`),
        ]),
      );
      expect(reply.text).not.to.match(RegExp(`4111|5555|${SECRET}`));
      expect(reply.text.split(SHORT.message)).to.have.length(4);
    });
  }

  it('keep the escapes of a pointer, and cut a huge name', async () => {
    const reply = await ask(
      errorHandler(),
      invalid([named('a/b', '/a~1b'), named('n '.repeat(5e5))]),
    );
    const [plain, huge] = reply.json().errors;
    expect(plain.pointer).to.equal('/a~1b');
    expect(huge.field).to.match(/^n n .*…\[TRUNCATED]$/);
    expect(reply.bytes.length).to.be.below(5000);
  });
});

describe('redaction of replies', () => {
  it("masks the detail, with the app's own redactor", async () => {
    const handler = errorHandler({ redactor: createRedactor({ keys: ['badge'] }) });
    const reply = await ask(handler, throwing(conflict(`Seen at /a?badge=7&token=${SECRET}`)));
    expect(reply.json().detail).to.equal('Seen at /a?badge=[REDACTED]&token=[REDACTED]');
  });

  it('leaves the request id whole', async () => {
    const { url } = await serve(errorHandler());
    const reply = await send(url, { headers: { 'x-request-id': '4111111111111111' } });
    expect(reply.json().requestId).to.equal('4111111111111111');
  });

  it('leaves out all text when the redactor fails', async () => {
    const fault = new Error('broken');
    const redactor = { ...createRedactor(), text: throwing(fault) };
    const reply = await ask(errorHandler({ redactor }), throwing(conflict(SECRET)));
    expect(reply).to.deep.include({ status: 409, emitted: [fault] });
    expect(reply.json().detail).to.include('left out');
    expect(reply.text).not.to.include(SECRET);
  });
});

describe('replies for other packages', () => {
  it('are problem details where no errorHandler has run', async () => {
    const error = errorWith({ status: 415, expose: true }, 'Send JSON.');
    const reply = await ask((ctx) => replyWithError(ctx, error));
    expect(reply.json()).to.include({ status: 415, code: 'ERR-HTTP-415', detail: 'Send JSON.' });
    const broken = await ask((ctx) => replyWithError(ctx, new Error('x')));
    expect([broken.status, broken.emitted.length]).to.eql([500, 1]);
  });

  it('take the format that the request was given, in either order, and redact it', async () => {
    const envelope = (ctx, next) => {
      setErrorFormatter(ctx, ({ code }) => ({
        contentType: 'application/json',
        body: { code, note: `password=${SECRET}` },
      }));
      return next();
    };
    for (const stack of [
      [envelope, errorHandler()],
      [errorHandler(), envelope],
    ]) {
      const reply = await ask(...stack, throwing(conflict()));
      expect(reply.json()).to.eql({ code: 'ERR-BIZ-003', note: 'password=[REDACTED]' });
    }
  });
});
