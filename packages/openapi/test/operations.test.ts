import { bodyParser } from '@koa/bodyparser';
import Router from '@koa/router';
import { described } from '@koa-lantern/shared';
import { expect } from 'chai';
import { createOpenApiDocument, describeRoute } from '@koa-lantern/openapi';
import { upload, validate } from '@koa-lantern/validate';
import Type from 'typebox';
import { send, serve } from '../../../test/support/http.js';
import { answer, bodyOf, compile, documentOf, INFO, object, resolve } from './support.js';

const text = { type: 'string' };
const bearer = { type: 'http', scheme: 'bearer' };
const operationOf = async (...middleware) =>
  (await documentOf((router) => router.post('/a', ...middleware))).paths['/a'].post;

describe('an operation', () => {
  it('has a parameter for each field of the path, query, headers and cookies', async () => {
    const schemas = {
      params: Type.Object({ id: Type.Integer({ description: 'The order.' }) }),
      query: Type.Object({ tag: Type.Array(Type.String()), page: Type.Integer({ default: 1 }) }),
      headers: Type.Object({ 'X-Tenant': Type.String(), Authorization: Type.String() }),
      cookies: Type.Object({ theme: Type.Optional(Type.String()) }),
    };
    const { paths } = await documentOf((router) => router.get('/a/:id', validate(schemas)));
    const id = { description: 'The order.', schema: { type: 'integer' } };
    expect(paths['/a/{id}'].get.parameters).to.eql([
      { name: 'id', in: 'path', required: true, ...id },
      { name: 'tag', in: 'query', required: true, schema: { type: 'array', items: text } },
      { name: 'page', in: 'query', schema: { type: 'integer', default: 1 } },
      { name: 'X-Tenant', in: 'header', required: true, schema: text },
      { name: 'theme', in: 'cookie', schema: text },
    ]);
  });

  it('finds parameters behind references and unions, and keeps no unused component', async () => {
    const query = {
      $defs: { Paging: object({ page: { type: 'integer' } }, { required: ['page'] }) },
      allOf: [{ $ref: '#/$defs/Paging' }],
      anyOf: [
        object({ by: { const: 'sku' }, sku: text }, { required: ['by', 'sku'] }),
        object({ by: { const: 'name' } }, { required: ['by'] }),
      ],
    };
    const { paths, components } = await documentOf((router) =>
      router.get('/a', validate({ query })),
    );
    const found = paths['/a'].get.parameters.map(({ name, required }) => [name, !!required]);
    expect(Object.fromEntries(found)).to.eql({ page: true, by: true, sku: false });
    expect(components.schemas).not.to.have.property('Paging');
  });

  it("starts a required parameter with its schema's example, and no other", async () => {
    const sku = { ...text, examples: ['TEA'] };
    const query = object({ a: sku, b: sku }, { required: ['a'] });
    const { parameters } = await operationOf(validate({ query }));
    expect(parameters.map(({ example }) => example)).to.eql(['TEA', undefined]);
  });

  it('lists a header once, as the schema has it', async () => {
    const standard = described((_ctx, next) => next(), {
      headers: { 'X-Tenant-Id': { description: 'Whose data.', schema: text } },
    });
    const headers = Type.Object({ 'x-tenant-id': Type.Integer() });
    const { parameters } = await operationOf(standard, validate({ headers }));
    expect(parameters).to.eql([
      { name: 'x-tenant-id', in: 'header', required: true, schema: { type: 'integer' } },
    ]);
  });

  it('has the content types of its body, which is optional if all its fields are', async () => {
    const body = object({ note: text });
    expect((await operationOf(validate({ body }))).requestBody).to.eql({
      required: false,
      content: { 'application/json': { schema: body } },
    });
    const contentTypes = ['text/plain', /xml$/];
    const { requestBody } = await operationOf(validate({ body: text }, { contentTypes }));
    expect(requestBody.required).to.equal(true);
    expect(requestBody.content).to.have.keys('text/plain', '*/*');
  });

  it('demands the bodies of two validators together', async () => {
    const bodies = [object({ a: text }), object({ b: text })];
    const operation = await operationOf(...bodies.map((body) => validate({ body })));
    expect(bodyOf(operation)).to.eql({ allOf: bodies });
  });

  it('takes uploads and fields as one multipart form', async () => {
    const photo = upload({ file: { maxSize: '2MB' } });
    const files = Type.Object({ photo, more: Type.Optional(Type.Array(upload())) });
    const operation = await operationOf(validate({ body: object({ note: text }), files }));
    const { properties, required } = bodyOf(operation, 'multipart/form-data');
    const binary = { type: 'string', format: 'binary' };
    expect(properties.photo).to.include(binary);
    expect(properties.photo.description).to.match(/^Must be no larger than 2 ?MB\. \(`VAL-/);
    expect(properties).to.deep.include({ note: text, more: { type: 'array', items: binary } });
    expect(required).to.eql(['photo']);
  });

  it('has the schema of the error that the server really sends', async () => {
    const body = Type.Object({ qty: Type.Integer() });
    const router = new Router().post('/a', bodyParser(), validate({ body }), answer);
    const { url } = await serve(router.routes());
    const reply = await send(`${url}/a`, { method: 'POST' });
    const document = createOpenApiDocument({ ...INFO, routers: [router] });
    const { responses } = document.paths['/a'].post;
    expect(responses).to.have.keys('200', '400', 'default');
    const { schema } = resolve(document, responses[400]).content['application/problem+json'];
    expect(compile(document, schema)(reply.json())).to.equal(true);
    expect(resolve(document, schema).properties).to.include.keys(Object.keys(reply.json()));
  });

  it('has the error shape and the security schemes that a middleware describes', async () => {
    const errors = { contentType: 'application/json', schema: object({}, { title: 'Failure' }) };
    const style = described((_ctx, next) => next(), { errors, securitySchemes: { bearer } });
    const document = await documentOf((router) => router.get('/a', style).get('/b', answer));
    const [a, b] = [document.paths['/a'].get, document.paths['/b'].get];
    expect(resolve(document, a.responses.default).content).to.eql({
      'application/json': { schema: { $ref: '#/components/schemas/Failure' } },
    });
    expect(resolve(document, b.responses.default).content).to.have.keys('application/problem+json');
    expect([a.security, b.security]).to.eql([[{ bearer: [] }, {}], undefined]);
    expect(document.components.securitySchemes).to.eql({ bearer });
  });
});

describe('describeRoute', () => {
  it('wins over what the handler says of itself, and keeps the rest', async () => {
    const handler = described((ctx) => answer(ctx), {
      summary: 'Insert',
      replies: { 201: { description: 'Made', schema: text } },
    });
    const notes = { summary: 'Add', description: 'More.', tags: ['x'], deprecated: true };
    const replies = { 201: { description: 'Added' }, 202: { contentType: 'text/csv' }, 409: {} };
    const operation = await operationOf(describeRoute({ ...notes, replies }), handler);
    expect(operation).to.deep.include(notes);
    expect(operation.responses).to.eql({
      201: { description: 'Added', content: { 'application/json': { schema: text } } },
      202: { description: 'Accepted', content: { 'text/csv': {} } },
      409: { $ref: '#/components/responses/Conflict' },
      default: { $ref: '#/components/responses/Error' },
    });
  });

  it('hides routes with their schemas, unless one asks to be shown', async () => {
    const body = object({ a: text }, { title: 'Backstage' });
    const document = await documentOf((router) => {
      router.use(describeRoute({ hidden: true })).post('/a', validate({ body }));
      router.get('/b', describeRoute({ hidden: false }));
    });
    expect(document.paths).to.have.keys('/b');
    expect(JSON.stringify(document)).not.to.include('Backstage');
  });

  it('demands a scheme of the options, and refuses an unknown one', async () => {
    const define = (router) => router.get('/a', describeRoute({ security: [{ bearer: [] }] }));
    const { paths } = await documentOf(define, { securitySchemes: { bearer } });
    expect(paths['/a'].get.security).to.eql([{ bearer: [] }]);
    expect(paths['/a'].get.responses).to.have.property('401');
    expect(() => documentOf(define)).to.throw('GET /a: There is no security scheme "bearer"');
  });

  it('describes a body that nothing validates, and checks no request against it', async () => {
    const body = { description: 'Rows.', schema: text, contentType: 'text/csv', example: 'a,b' };
    expect((await operationOf(describeRoute({ body }))).requestBody).to.eql({
      description: 'Rows.',
      required: true,
      content: { 'text/csv': { schema: text, example: 'a,b' } },
    });
    const { url } = await serve(describeRoute({ body }), answer);
    const headers = { 'content-type': 'application/json' };
    expect((await send(url, { body: '{}', headers })).json()).to.eql({ ok: true });
  });

  it('adds an example to the body of validate, or to one of any shape', async () => {
    const [body, example] = [object({ a: text }), { a: 'b' }];
    const notes = describeRoute({ body: { example } });
    const contentOf = async (...more) => (await operationOf(notes, ...more)).requestBody.content;
    expect(await contentOf(validate({ body }))).to.eql({
      'application/json': { schema: body, example },
    });
    expect(await contentOf()).to.eql({ 'application/json': { schema: true, example } });
  });

  it('has its groups in the given order, without those that no shown route has', async () => {
    const tags = [{ name: 'b', description: 'First.' }, { name: 'secret' }, { name: 'Shop' }];
    const define = (router) =>
      router
        .get('/a', describeRoute({ tags: ['Shop'] }))
        .get('/b', answer)
        .get('/secret', describeRoute({ hidden: true }));
    expect((await documentOf(define, { tags })).tags).to.eql([tags[0], tags[2]]);
  });

  it("keeps a middleware's scheme out of the document if no route takes it", async () => {
    const style = described((_ctx, next) => next(), { securitySchemes: { unused: bearer } });
    const define = (router) => router.get('/a', style, describeRoute({ security: [] }));
    const { components } = await documentOf(define, { securitySchemes: { bearer } });
    expect(components.securitySchemes).to.eql({ bearer });
  });

  it('lets the request through', async () => {
    const { url } = await serve(describeRoute({ hidden: true }), answer);
    expect((await send(url)).json()).to.eql({ ok: true });
  });

  it('refuses bad options and schemas at once', () => {
    expect(() => describeRoute({ tag: 'a' })).to.throw('no option "tag"');
    expect(() => describeRoute({ body: text })).to.throw('body: there is no option "type"');
    expect(() => describeRoute({ body: { schema: { typ: 1 } } })).to.throw('"typ"');
    expect(() => describeRoute({ replies: { 404: { code: 1 } } })).to.throw('"code" must be');
    expect(() => describeRoute({ replies: { ok: {} } })).to.throw('replies by status');
    expect(() => describeRoute({ replies: { 200: text } })).to.throw('reply 200: there is no');
    expect(() => describeRoute({ replies: { 200: { schema: { typ: 1 } } } })).to.throw('"typ"');
  });
});
