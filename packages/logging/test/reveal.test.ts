import { httpLogger } from '@koa-lantern/logging';
import { expect } from 'chai';
import { send } from '../../../test/support/http.js';
import { echo, JSON_HEADERS, serve } from './support.js';

const ORDER = JSON.stringify({
  id: 7,
  gift: true,
  note: null,
  buyer: { name: 'Ada', id: 12, password: 'hunter2ZQ' },
  items: [{ sku: 'A-1', price: 19.99 }],
});

async function logged(options, body = ORDER, headers = JSON_HEADERS, path = '/') {
  const { url, log } = await serve(options, echo);
  expect((await send(url + path, { body, headers })).text).to.equal(body);
  return log.exchange();
}

describe('reveal', () => {
  it('logs the structure of both bodies, and only the listed values', async () => {
    const { req, res } = await logged({ reveal: ['id', 'items.sku'] });
    expect(JSON.parse(req.body)).to.eql({
      id: 7,
      gift: '[boolean]',
      note: null,
      buyer: { name: '[string 3]', id: '[number 2]', password: '[string 9]' },
      items: [{ sku: 'A-1', price: '[number 5]' }],
    });
    expect(res.body).to.equal(req.body);
  });

  it('still masks a secret on a listed path', async () => {
    const { req } = await logged({ reveal: ['buyer'], bodyFormat: 'object' });
    expect(req.body.buyer).to.eql({ name: 'Ada', id: 12, password: '[REDACTED]' });
  });

  it('takes `*` for one key and `**` for any number', async () => {
    const idsWith = async (path) => {
      const { req } = await logged({ reveal: [path], bodyFormat: 'object' });
      return [req.body.id, req.body.buyer.id];
    };
    expect(await idsWith('*.id')).to.eql(['[number 1]', 12]);
    expect(await idsWith('**.id')).to.eql([7, 12]);
  });

  it('reads a form', async () => {
    const headers = { 'content-type': 'application/x-www-form-urlencoded' };
    const { req } = await logged({ reveal: ['user.id'] }, 'user[id]=7&user[name]=Ada', headers);
    expect(JSON.parse(req.body)).to.eql({ 'user[id]': '7', 'user[name]': '[string 3]' });
  });

  it('leaves out a body that is faulty, cut or of another format', async () => {
    for (const [options, body, headers] of [
      [{}, '{"name":"Ada",'],
      [{ maxBodyBytes: 40 }, ORDER],
      [{}, '<name>Ada</name>', { 'content-type': 'text/xml' }],
    ]) {
      const { req } = await logged({ reveal: [], ...options }, body, headers);
      expect(req).to.include({ bodyOmitted: 'unparsed', bodySize: body.length });
      expect(req).not.to.have.property('body');
    }
  });

  it('can be set for one route', async () => {
    const options = { requestBody: true, overrides: [{ path: '/patients', reveal: ['id'] }] };
    const bodyAt = async (path) => (await logged(options, ORDER, JSON_HEADERS, path)).req.body;
    expect(await bodyAt('/patients')).not.to.include('Ada');
    expect(await bodyAt('/orders')).to.include('Ada');
  });

  it('refuses what is no list of paths', () => {
    for (const reveal of ['id', [''], [7]]) expect(() => httpLogger({ reveal })).to.throw('reveal');
  });
});
