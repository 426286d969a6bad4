import * as result from '@koa-lantern/result';
import { expect } from 'chai';
import Koa from 'koa';
import { listen, send } from '../../../test/support/http.js';

const { CodedError, ValidationError, notFound, unavailable } = result;

describe('coded errors', () => {
  const KINDS = [
    ['businessRule', 'ERR-BIZ-001', 422],
    ['duplicate', 'ERR-BIZ-002', 409],
    ['conflict', 'ERR-BIZ-003', 409],
    ['notFound', 'ERR-NF-001', 404],
    ['recordNotFound', 'ERR-NF-002', 404],
    ['notAuthenticated', 'ERR-AUTH-001', 401],
    ['notAllowed', 'ERR-AUTH-002', 403],
    ['tokenExpired', 'ERR-AUTH-003', 401],
    ['serverError', 'ERR-SRV-001', 500],
    ['unavailable', 'ERR-SRV-002', 503],
    ['timedOut', 'ERR-SRV-003', 504],
  ];
  for (const [kind, code, status] of KINDS) {
    it(`${kind} is ${status} ${code}`, () => {
      const error = result[kind]();
      expect(error).to.be.instanceOf(CodedError);
      expect(error).to.include({ code, status, expose: status < 500, name: 'CodedError' });
    });
  }

  it('take a code and a cause of their own, and point at the caller', () => {
    const cause = new Error('no row');
    const error = notFound('No such order.', { code: 'ORDER-404', cause });
    expect(error).to.include({ message: 'No such order.', code: 'ORDER-404', status: 404, cause });
    expect(error.stack.split('\n')[1]).to.include('coded-error.test');
  });

  it('refuse what no reply could carry', () => {
    expect(() => new CodedError('x', { code: 'a b', status: 400 })).to.throw('"code"');
    expect(() => new CodedError('x', { code: 'A', status: 200 })).to.throw('"status"');
    expect(() => new CodedError('x')).to.throw('"options"');
    expect(() => notFound({ id: 1 })).to.throw('"message"');
    expect(() => notFound('x', 'MY-CODE')).to.throw('"options"');
    expect(() => new ValidationError('bad')).to.throw('"errors"');
  });

  it('list field errors in a ValidationError', () => {
    const errors = [{ field: 'qty', pointer: '/qty', code: 'VAL-NUM-001', message: 'Too low.' }];
    const error = new ValidationError(errors);
    expect(error).to.be.instanceOf(CodedError);
    expect(error).to.include({ code: 'VAL-001', status: 400, errors, truncated: false });
    expect(new ValidationError(errors, { truncated: true }).truncated).to.equal(true);
  });

  it("are answered rightly by Koa's default handler", async () => {
    const app = new Koa().use((ctx) => {
      if (ctx.path === '/gone') throw notFound('No such order.');
      throw unavailable('db-7 is down', { headers: { 'Retry-After': '5' } });
    });
    app.silent = true;
    const { url } = await listen(app);
    expect(await send(`${url}/gone`)).to.include({ status: 404, text: 'No such order.' });
    const down = await send(url);
    expect(down).to.include({ status: 503, text: 'Service Unavailable' });
    expect(down.headers['retry-after']).to.equal('5');
  });
});
