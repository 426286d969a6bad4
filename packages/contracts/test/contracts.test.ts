import { bodyParser } from '@koa/bodyparser';
import Router from '@koa/router';
import { descriptionsOf } from '@koa-lantern/shared';
import { culture } from '@koa-lantern/culture';
import { enrich, userInformation } from '@koa-lantern/enrich';
import { errorHandler } from '@koa-lantern/errors';
import { createRedactor } from '@koa-lantern/redact';
import * as result from '@koa-lantern/result';
import { createValidator, validate, withChecks } from '@koa-lantern/validate';
import { expect } from 'chai';
import Type from 'typebox';
import { serve } from '../../../test/support/http.js';
import { contracts, requestSchema } from '../src/index.js';
import { call, detailsOf, fieldsOf, SECRET } from './support.js';

const throwing = (error) => () => {
  throw error;
};
const signIn = (user) => (ctx, next) => ((ctx.state.user = user), next());

async function ask(middlewares, body?, headers?) {
  const { url, emitted } = await serve(...middlewares);
  return { emitted, ...(await call(url, 'POST', body, headers)) };
}

describe('contracts', () => {
  for (const [kind, status, code] of [
    ['businessRule', 422, 'ERR-BIZ-001'],
    ['duplicate', 409, 'ERR-BIZ-002'],
    ['conflict', 409, 'ERR-BIZ-003'],
    ['notFound', 404, 'ERR-NF-001'],
    ['recordNotFound', 404, 'ERR-NF-002'],
    ['notAuthenticated', 401, 'ERR-AUTH-001'],
    ['notAllowed', 403, 'ERR-AUTH-002'],
    ['tokenExpired', 401, 'ERR-AUTH-003'],
    ['serverError', 500, 'ERR-SRV-001'],
    ['unavailable', 503, 'ERR-SRV-002'],
    ['timedOut', 504, 'ERR-SRV-003'],
  ]) {
    it(`answers ${code}, thrown or returned, in both languages`, async () => {
      const error = result[kind]();
      const { body } = await ask([contracts(), throwing(error)]);
      expect(body).to.deep.include({ success: false, status_code: status, code, data: null });
      expect(body).to.include({ message: error.message, pagination: null });
      expect(body.error).to.deep.equal([
        {
          data: null,
          error_details: {
            form_errors: [{ code, message: error.message, fields: [] }],
            field_errors: [],
          },
        },
      ]);
      const returning = (ctx) => void (ctx.body = result.fail(error));
      const other = await ask([contracts(), returning], undefined, { 'accept-language': 'id-ID' });
      expect([other.status, other.body.code]).to.deep.equal([status, code]);
      expect(other.body.message).not.to.equal(error.message);
      expect(other.headers).to.include({ 'content-language': 'id', vary: 'Accept-Language' });
    });
  }

  it('reports a 5xx once and shows nothing of it', async () => {
    const reply = await ask([contracts(), contracts(), throwing(new Error('disk 7 is full'))]);
    expect(reply.text).not.to.include('disk');
    expect(reply.emitted).to.have.length(1);
  });

  it('answers 404, 405 and malformed JSON', async () => {
    const router = new Router().post('/a', () => {});
    const { url } = await serve(
      contracts(),
      bodyParser(),
      router.routes(),
      router.allowedMethods(),
    );
    expect((await call(`${url}/b`, 'GET')).body.code).to.equal('ERR-NF-001');
    const refused = await call(`${url}/a`, 'GET');
    expect([refused.body.status_code, refused.headers.allow]).to.deep.equal([405, 'POST']);
    const malformed = await call(`${url}/a`, 'POST', `{"password":${SECRET}}`);
    expect(detailsOf(malformed).form_errors[0]).to.include({ code: 'ERR-REQ-001', position: 12 });
    expect(malformed.text).not.to.include(SECRET);
  });

  for (const order of ['before', 'after']) {
    it(`follows the options of an errorHandler ${order} it`, async () => {
      const handler = errorHandler({
        redactor: createRedactor({ keys: ['shoeSize'] }),
        mapError: () => result.businessRule('Mapped.'),
      });
      const pair = order === 'before' ? [handler, contracts()] : [contracts(), handler];
      const sent = { data: { shoeSize: 44 }, options: { show_error: true } };
      const { body } = await ask([...pair, bodyParser(), throwing(new Error('x'))], sent);
      expect(body).to.include({ status_code: 422, message: 'Mapped.' });
      expect(body.error[0].data).to.deep.equal({ shoeSize: '[REDACTED]' });
    });
  }

  it('covers only its router, and the inner module name stands', async () => {
    const router = new Router();
    router.use('/a', contracts({ moduleName: 'outer' }), contracts({ moduleName: 'a' }));
    router.get(['/a', '/b'], throwing(result.conflict()));
    const { url } = await serve(errorHandler(), router.routes());
    expect((await call(`${url}/a`, 'GET')).body.info.module_name).to.equal('a');
    expect((await call(`${url}/b`, 'GET')).body.type).to.equal('about:blank');
  });

  it('leaves excluded paths alone, also in its description', async () => {
    const middleware = contracts({ excludePaths: ['/health', () => false] });
    const { url } = await serve(middleware);
    expect((await call(`${url}/health`, 'GET')).text).to.equal('Not Found');
    const [{ appliesTo, securitySchemes, headers, errors }] = descriptionsOf(middleware);
    expect([appliesTo('GET', '/health'), appliesTo('GET', '/a')]).to.deep.equal([false, true]);
    expect(securitySchemes).to.have.keys('Bearer', 'RoleCode');
    expect(headers).to.include.keys('X-Timezone', 'X-Tenant-Id');
    const { body } = await call(url, 'GET');
    expect(createValidator(errors.schema).validateSync(body).ok).to.equal(true);
  });

  it('refuses a bad option', () => {
    expect(() => contracts({ validationShape: 'xml' })).to.throw(/validationShape/);
    expect(() => contracts({ module: 'a' })).to.throw(/no option "module"/);
  });

  describe('info', () => {
    const headers = {
      'x-request-id': 'r1',
      'x-correlation-id': 'c1',
      'accept-language': 'fr-CA, id;q=0.5',
      'x-timezone': 'Asia/Jakarta',
      'x-tenant-id': 'acme',
      'x-client-id': 'till',
      'x-client-version': '2.1.0 (417)',
    };

    it('falls back on well-formed headers', async () => {
      const { info } = (await ask([contracts(), signIn({ sub: 'u1' })], undefined, headers)).body;
      expect(info).to.include({ request_id: 'r1', correlation_id: 'c1', executed_by: 'u1' });
      expect(info).to.include({ language: 'fr-CA', timezone: 'Asia/Jakarta', tenant_id: 'acme' });
      expect(info).to.include({ client_id: 'till', client_version: '2.1.0 (417)' });
      expect(info.total_ms).to.be.above(0);
      expect(new Date(info.timestamp).toISOString()).to.equal(info.timestamp);
    });

    it('leaves out malformed ones', async () => {
      const bad = Object.fromEntries(Object.keys(headers).map((name) => [name, '<a b>']));
      const reply = await ask([contracts()], undefined, { ...bad, 'x-timezone': 'Mars/Base' });
      expect(reply.text).not.to.include('<a');
      expect(reply.body.info).to.include({ language: 'en', timezone: null, tenant_id: null });
    });

    it('prefers the context, also one that is filled later', async () => {
      const own = (ctx) => void (ctx.state.requestContext.tenantId = 'real');
      const stack = [enrich({ enrichers: [userInformation()] }), culture({ supported: ['id'] })];
      const { body } = await ask(
        [contracts(), ...stack, signIn({ id: 5 }), own],
        undefined,
        headers,
      );
      expect(body.info).to.include({ language: 'id', tenant_id: 'real', executed_by: '5' });
      expect(body.message).to.equal('Sumber daya tidak ditemukan.');
    });
  });

  describe('claims', () => {
    const headers = { 'x-tenant-id': 'acme', 'x-role-code': 'clerk' };
    const show = (ctx) => {
      const { tenantId, roleCode } = ctx.state.requestContext;
      ctx.body = { tenantId, roleCode };
    };
    const checking = contracts({
      allowTenant: async (tenant, user) => `${user.id}@${tenant}` === 'ada@acme',
      allowRole: (role, user) => user.roles?.includes(role),
    });
    const ada = signIn({ id: 'ada', roles: ['clerk'] });

    it('reach the context only once they are checked', async () => {
      expect((await ask([ada, contracts(), show], undefined, headers)).body).to.deep.equal({});
      expect((await ask([ada, checking, show])).body).to.deep.equal({});
      const { body } = await ask([ada, checking, show], undefined, headers);
      expect(body).to.deep.equal({ tenantId: 'acme', roleCode: 'clerk' });
    });

    it('are refused if false, malformed or anonymous', async () => {
      const codeOf = async (stack, more) =>
        (await ask([...stack, checking, show], undefined, { ...headers, ...more })).body.code;
      expect(await codeOf([ada], { 'x-tenant-id': 'other' })).to.equal('ERR-AUTH-002');
      expect(await codeOf([ada], { 'x-role-code': 'admin' })).to.equal('ERR-AUTH-002');
      expect(await codeOf([ada], { 'x-tenant-id': 'a b' })).to.equal('VAL-001');
      expect(await codeOf([], {})).to.equal('ERR-AUTH-001');
    });
  });

  describe('validation', () => {
    const Booking = withChecks(
      Type.Object({ start: Type.Integer(), end: Type.Integer(), tags: Type.Array(Type.String()) }),
      { fields: ['end', 'start'], message: '{field} < {other}', test: (it) => it.end > it.start },
      { message: 'Too long.', test: (it) => it.end - it.start < 50 },
    );
    const book = (body, options?, headers?) =>
      ask(
        [contracts(options), bodyParser(), validate({ body: requestSchema.insert(Booking) })],
        body,
        headers,
      );
    const data = { start: 2, end: 1, tags: ['a', 5] };

    it('starts paths inside data, and makes a form error of several fields or none', async () => {
      const reply = await book({ data });
      expect(reply.body).to.include({ status_code: 400, code: 'VAL-001' });
      expect(fieldsOf(reply)).to.deep.equal(['tags[1]']);
      expect(detailsOf(reply).field_errors[0].items[0].message).to.match(/^tags\[1\] must/);
      expect(detailsOf(reply).form_errors).to.deep.equal([
        { code: 'VAL-GEN-017', message: 'end < start', fields: ['end', 'start'] },
      ]);
      expect(detailsOf(await book({ data: { start: 1, end: 99, tags: [] } }))).to.deep.equal({
        form_errors: [{ code: 'VAL-GEN-017', message: 'Too long.', fields: [] }],
        field_errors: [],
      });
      expect(fieldsOf(await book({}))).to.deep.equal(['data']);
    });

    it('echoes the input on request, redacted and bounded', async () => {
      const echo = async (more, show_error = true) =>
        (await book({ data: { ...data, ...more }, options: { show_error } })).body.error[0].data;
      expect(await echo({}, false)).to.equal(null);
      expect(await echo({ pin: 1234 })).to.deep.equal({ ...data, pin: '[REDACTED]' });
      expect(await echo({ note: 'x'.repeat(500_000) })).to.equal('…[TRUNCATED]');
      const deep = '['.repeat(8000) + ']'.repeat(8000);
      const reply = await book(`{"data":${deep},"options":{"show_error":true}}`);
      expect([reply.body.code, reply.emitted]).to.deep.equal(['VAL-001', []]);
    });

    it('has the two other shapes, by option or by request', async () => {
      const { body } = await book({ data }, { validationShape: 'nedo' });
      const fields = body.error[0].errorDetails.fieldErrors.map(({ field }) => field);
      expect(fields).to.have.members(['tags[1]', 'end', 'start']);
      const validationShape = (ctx) => (ctx.get('X-Client-Id') === 'mvc' ? 'aspnet' : undefined);
      const mvc = await book({ data }, { validationShape }, { 'x-client-id': 'mvc' });
      expect(mvc.headers['content-type']).to.equal('application/problem+json');
      expect(mvc.body.errors.end).to.deep.equal(['end < start']);
      expect((await book({ data }, { validationShape })).body.status_code).to.equal(400);
    });
  });
});
