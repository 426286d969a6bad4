import Router from '@koa/router';
import { described } from '@koa-lantern/shared';
import { expect } from 'chai';
import Koa from 'koa';
import { createOpenApiDocument, describeRoute } from '@koa-lantern/openapi';
import { validate } from '@koa-lantern/validate';
import { answer, documentOf, expectValid, INFO, object, operationsOf, resolve } from './support.js';

const header = (name, more) =>
  described((_ctx, next) => next(), {
    headers: { [name]: { description: name, schema: { type: 'string' } } },
    ...more,
  });
const namesAt = (document, path, method = 'get') =>
  (document.paths[path][method].parameters ?? []).map((each) => resolve(document, each).name);

describe('the routes of a document', () => {
  it('have the prefixes of nested routers', async () => {
    const lines = new Router({ prefix: '/lines' }).get('/', answer).delete('/:line', answer);
    const orders = new Router({ prefix: '/api/v1' }).use('/orders/:id', lines.routes());
    const document = await documentOf((router) => router.use(orders.routes()));
    expect(operationsOf(document)).to.eql([
      'get /api/v1/orders/{id}/lines',
      'delete /api/v1/orders/{id}/lines/{line}',
    ]);
    expect(document.paths['/api/v1/orders/{id}/lines'].get).to.deep.include({
      tags: ['orders'],
      operationId: 'getApiV1OrdersByIdLines',
    });
  });

  const PATHS = [
    ['/', ['/']],
    ['/a{/:id}', ['/a', '/a/{id}']],
    ['/a{/:b{/:c}}', ['/a', '/a/{b}', '/a/{b}/{c}']],
    ['/a/:name{.:ext}', ['/a/{name}', '/a/{name}.{ext}']],
    ['/files/*path', ['/files/{path}']],
    ['{/*rest}', ['/', '/{rest}']],
    ['/a/:"the id"', ['/a/{the id}']],
    ['/a/:id\\:cancel', ['/a/{id}:cancel']],
    ['/a/\\{b\\}', ['/a/%7Bb%7D']],
    ['/:id/b/:id', ['/{id}/b/{id2}']],
    [/^\/a\/(\d+)$/, []],
  ];
  for (const [pattern, paths] of PATHS) {
    it(`give ${paths.join(' and ') || 'nothing'} for ${pattern}`, async () => {
      const document = await documentOf((router) => router.get(pattern, answer));
      expect(Object.keys(document.paths)).to.eql(paths);
    });
  }

  it('share one path where only the names of parameters differ', async () => {
    const params = object({ key: { type: 'integer' } });
    const document = await documentOf((router) =>
      router.get('/a/:id', answer).put('/a/:key', validate({ params })),
    );
    expect(document.paths['/a/{id}'].put.parameters).to.eql([
      { name: 'id', in: 'path', required: true, schema: { type: 'integer' } },
    ]);
  });

  it('leave out implied and unknown methods, and a route that another shadows', async () => {
    const document = await documentOf((router) => {
      router.get('first', '/a', answer).get('second', '/a', answer);
      router.head('/b', answer).purge('/c', answer);
    });
    expect(operationsOf(document)).to.eql(['get /a', 'head /b']);
    expect(document.paths['/a'].get.operationId).to.equal('first');
  });

  it('list router.all only where it is described and guards no other route', async () => {
    const document = await documentOf((router) => {
      router.all('/admin/*rest', header('X-Admin')).get('/admin/users', answer);
      router.redirect('/old', '/new');
      router.all('/proxy', describeRoute({ summary: 'Passes on' }), answer);
    });
    expect(Object.keys(document.paths)).to.eql(['/admin/users', '/proxy']);
    expect(document.paths['/proxy']).to.have.keys('get', 'post', 'put', 'patch', 'delete');
    expect(namesAt(document, '/admin/users')).to.eql(['X-Admin']);
  });

  it('take what the middleware before them says, and no other', async () => {
    const inner = new Router().use(header('X-Inner')).get('/c', answer);
    const router = new Router()
      .use('/a', header('X-A'))
      .use('/a/fixed', header('X-Fixed'))
      .use('/t/:tenant', inner.routes())
      .get('/a/:id', answer)
      .get('/ab', answer)
      .post('/ab', answer)
      .use(header('X-Late'));
    const app = new Koa()
      .use(header('X-App'))
      .use(header('X-Post', { appliesTo: (method, path) => `${method} ${path}` === 'POST /ab' }))
      .use(router.routes())
      .use(header('X-Below'));
    const document = await expectValid(createOpenApiDocument({ ...INFO, app }));
    expect(namesAt(document, '/a/{id}')).to.eql(['id', 'X-App', 'X-A']);
    expect(namesAt(document, '/ab')).to.eql(['X-App']);
    expect(namesAt(document, '/ab', 'post')).to.eql(['X-App', 'X-Post']);
    expect(namesAt(document, '/t/{tenant}/c')).to.eql(['tenant', 'X-App', 'X-Inner']);
  });

  it('need an app or routers', () => {
    expect(() => createOpenApiDocument(INFO)).to.throw('give "app" or "routers"');
    expect(() => createOpenApiDocument({ ...INFO, app: new Koa() })).to.throw('uses no router');
  });
});
