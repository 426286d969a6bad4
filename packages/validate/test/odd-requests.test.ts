import multer from '@koa/multer';
import { upload, validate } from '@koa-lantern/validate';
import { expect } from 'chai';
import { koaBody } from 'koa-body';
import { brief, INTEGER, object, optional, serve, STRING } from './support.js';

async function postForm({ url }, ...fields) {
  const body = new FormData();
  for (const field of fields) body.append(...field);
  return (await fetch(url, { method: 'POST', body })).json();
}

describe('validate: odd requests', () => {
  const body = optional({ l: { type: 'array', items: INTEGER } });
  const files = object({ f: upload() });

  it('answers 415 to a type that the mounted parser passes over', async () => {
    const uploads = await serve(validate({ body, files }), [multer().any()]);
    const json = await serve(validate({ body }), [koaBody()]);
    for (const [app, type] of [
      [uploads, 'application/json'],
      [uploads, 'application/x-www-form-urlencoded'],
      [uploads, 'multipart/form-data;;'],
      [json, 'application/x+json'],
    ]) {
      expect((await app.post({}, { 'content-type': type })).status, type).to.equal(415);
    }
  });

  it('closes the holes in the lists of a form', async () => {
    const app = await serve(validate({ body }), [multer().none()]);
    const reply = await postForm(app, ['l[4000000000]', '1'], ['x[y][4000000000]', 'a']);
    expect(reply.body).to.eql({ l: [1], x: { y: ['a'] } });
  });

  it('asks for one file when it gets two', async () => {
    const app = await serve(validate({ files }), [multer().any()]);
    const { errors } = await postForm(app, ['f', new Blob(['a'])], ['f', new Blob(['b'])]);
    expect(errors[0].message).to.equal('f must be one file.');
  });

  it('converts text for a list that may hold itself', async () => {
    const tree = { $ref: '#/$defs/tree' };
    const $defs = { tree: { anyOf: [INTEGER, { type: 'array', items: tree }] } };
    const app = await serve(validate({ query: object({ a: tree }, { $defs }) }));
    expect((await app.get('/?a=1&a=2')).json().query).to.eql({ a: [1, 2] });
    expect(brief((await app.get('/?a=x')).json().errors)).to.eql(['a DTY-008']);
  });

  it('reads a number where the text of a union cannot be one', async () => {
    const or = (more) => ({ anyOf: [INTEGER, { ...STRING, ...more }] });
    const query = object({
      a: or({ format: 'uuid' }),
      b: or({ pattern: '^all$' }),
      c: or({ pattern: '^0' }),
      d: or(),
    });
    const app = await serve(validate({ query }));
    expect((await app.get('/?a=5&b=5&c=05&d=5')).json().query).to.eql({
      a: 5,
      b: 5,
      c: '05',
      d: '5',
    });
  });

  it('reads the headers that only dependentRequired names', async () => {
    const app = await serve(validate({ headers: { dependentRequired: { 'X-A': ['X-B'] } } }));
    expect((await app.get('/', { 'x-a': '1', 'x-b': '1' })).status).to.equal(200);
    expect(brief((await app.get('/', { 'x-a': '1' })).json().errors)).to.eql(['X-B GEN-012']);
  });
});
