// Every operation and code of docs/contracts.md, through HTTP and onto each database.
import { bodyParser } from '@koa/bodyparser';
import Router from '@koa/router';
import { expect } from 'chai';
import { lantern } from 'koa-lantern';
import { contracts, operations } from 'koa-lantern/contracts';
import { businessRule, tokenExpired } from 'koa-lantern/result';
import { unitOfWork } from 'koa-lantern/scope';
import { createRecordStore, defineQueryProfile } from 'koa-lantern/sql';
import Type from 'typebox';
import { onEachDatabase } from './support/database.js';
import { send, serve } from './support/http.js';

const FIELDS = ['id', 'title', 'stars'];
const profile = defineQueryProfile({
  table: 'notes',
  fields: { id: 'integer', title: 'text', stars: 'integer', owner: 'text', gone: 'boolean' },
  ...{ select: FIELDS, filter: FIELDS, sort: FIELDS, write: ['title', 'stars'] },
  ...{ owner: 'owner', softDelete: 'gone' },
});
const data = Type.Object({ title: Type.String({ minLength: 1 }), stars: Type.Integer() });

onEachDatabase('the contracts', (target) => {
  const sql = async (text) => (await target.database.executeSql(text)).rows;
  const titles = async () =>
    (await sql('select title from notes where not gone order by id')).map((row) => row.title);
  let url;

  before(() =>
    sql(`create table notes (id serial primary key, title text not null, stars int not null, owner text not null,
        gone boolean not null default false, unique (owner, title));
      create table links (note int references notes);
      create table once (n int unique deferrable initially deferred)`),
  );

  beforeEach(async () => {
    await sql(`truncate notes, links restart identity;
      insert into notes (title, stars, owner) values ('a', 1, 'ada'), ('b', 2, 'ada'), ('theirs', 3, 'bob');
      insert into links values (2)`);
    const note = operations(
      createRecordStore(target.database, profile, { upsertKey: ['owner', 'title'] }),
      { data, id: Type.Integer() },
    );
    const router = new Router({ prefix: '/notes' })
      .post('/', note.insert)
      .put('/', note.upsert)
      .post('/query', note.query)
      .post('/batch', note.batch)
      .get('/:id', note.get)
      .put('/:id', note.update)
      .delete('/:id', note.delete);
    const faults = {
      rule: () => Promise.reject(businessRule()),
      expired: () => Promise.reject(tokenExpired()),
      commit: () => sql('insert into once values (1), (1)'),
      down: () => sql("do $$ begin raise sqlstate '57P03'; end $$"),
      slow: (ctx) => ctx.throw(504),
    };
    ({ url } = await serve(
      lantern({
        logger: false,
        enrich: { enrichers: 'all' },
        culture: { supported: ['en', 'id'] },
      }),
      (ctx, next) => (
        (ctx.state.user = ctx.get('x-user') ? { id: ctx.get('x-user') } : undefined),
        next()
      ),
      contracts({ moduleName: 'notes', allowTenant: (claim) => claim === 't1' }),
      bodyParser(),
      unitOfWork(),
      async (ctx, next) => (await next(), faults[ctx.query.fault]?.(ctx)),
      router.routes(),
    ));
  });

  async function call(method, path, body, more) {
    const text = body && JSON.stringify(body);
    const sized = text && {
      'content-type': 'application/json',
      'content-length': Buffer.byteLength(text),
    };
    const reply = await send(`${url}/notes${path}`, {
      method,
      body: text,
      headers: { 'x-user': 'ada', ...sized, ...more },
    });
    const envelope = reply.json();
    expect(envelope).to.have.all.keys(
      'success',
      'status_code',
      'code',
      'message',
      'info',
      'data',
      'pagination',
      'error',
    );
    expect(envelope).to.include({ status_code: reply.status, success: reply.status < 400 });
    return envelope;
  }

  const c = { title: 'c', stars: 3 };
  const insert = (item) => ({ operation: 'Insert', data: item });
  const none = { filters: [{ field: 'stars', operator: 'gt', value: 2 }] };
  const CASES = [
    // code, status, request, more info, the titles afterwards
    [
      'SUC-RTV-001',
      200,
      ['POST', '/query', { data: {} }],
      { record_count: 2, has_next_page: false },
    ],
    ['SUC-RTV-002', 200, ['POST', '/query', { data: none }], { record_count: 0 }],
    ['SUC-RTV-001', 200, ['GET', '/1'], { record_id: '1' }],
    ['SUC-INS-001', 201, ['POST', '', { data: c }], { record_id: '4' }, 'a b theirs c'],
    [
      'SUC-UPD-001',
      200,
      ['PUT', '/1', { id: 1, data: { title: 'z', stars: 1 } }],
      { fields_changed: ['title'] },
      'z b theirs',
    ],
    ['SUC-UPD-002', 200, ['PUT', '/1', { data: { stars: 1 } }], { fields_changed: [] }],
    ['SUC-UPS-001', 200, ['PUT', '', { data: c }], { was_inserted: true }, 'a b theirs c'],
    [
      'SUC-UPS-002',
      200,
      ['PUT', '', { data: { title: 'a', stars: 5 } }],
      { was_inserted: false, record_id: '1' },
    ],
    [
      'SUC-DEL-001',
      200,
      ['DELETE', '/1', { data: 1, soft_delete: false }],
      { soft_delete: false },
      'b theirs',
    ],
    [
      'SUC-DEL-002',
      200,
      ['DELETE', '/2', { data: 2, soft_delete: true }],
      { soft_delete: true },
      'a theirs',
    ],
    [
      ...['SUC-BAT-001', 200],
      [
        'POST',
        '/batch',
        {
          data: [
            insert(c),
            { operation: 'Update', id: 1, data: { title: 'z' } },
            { operation: 'Upsert', data: c },
            { operation: 'Delete', id: 2 },
          ],
        },
      ],
      ...[{ total_items: 4, success_count: 4, transactional: true }, 'z theirs c'],
    ],
    [
      ...['SUC-BAT-002', 200],
      [
        'POST',
        '/batch',
        {
          data: [insert({ title: 'a', stars: 1 }), insert(c), insert({})],
          options: { rollback_on_failure: false },
        },
      ],
      ...[{ success_count: 1, failure_count: 2, transactional: false }, 'a b theirs c'],
    ],
    ['VAL-001', 400, ['POST', '', { data: { title: '' } }]],
    ['VAL-001', 400, ['POST', '', { data: { title: 'c', stars: 2 ** 31 } }]],
    ['ERR-BIZ-001', 422, ['POST', '?fault=rule', { data: c }]],
    ['ERR-BIZ-002', 409, ['POST', '', { data: { title: 'a', stars: 1 } }]],
    ['ERR-BIZ-002', 409, ['POST', '/batch', { data: [insert(c), insert(c)] }]],
    ['ERR-BIZ-003', 409, ['DELETE', '/2', { data: 2, soft_delete: false }]],
    ['ERR-NF-001', 404, ['GET', '/1/nothing']],
    ['ERR-NF-002', 404, ['GET', '/3']],
    ['ERR-NF-002', 404, ['PUT', '/3', { data: c }]],
    ['ERR-NF-002', 404, ['DELETE', '/3']],
    ['ERR-AUTH-001', 401, ['POST', '', { data: c }, { 'x-user': '' }]],
    ['ERR-AUTH-002', 403, ['POST', '', { data: c }, { 'x-tenant-id': 't2' }]],
    ['ERR-AUTH-003', 401, ['POST', '?fault=expired', { data: c }]],
    ['ERR-SRV-001', 500, ['POST', '?fault=commit', { data: c }]],
    ['ERR-SRV-002', 503, ['POST', '?fault=down', { data: c }]],
    ['ERR-SRV-003', 504, ['POST', '?fault=slow', { data: c }]],
  ];
  for (const [code, status, request, info = {}, after = 'a b theirs'] of CASES) {
    it(`answer ${request[0]} /notes${request[1]} with ${status} ${code}`, async () => {
      const envelope = await call(...request);
      expect(envelope).to.include({ code, status_code: status });
      expect(envelope.info).to.deep.include(info);
      expect((await titles()).join(' ')).to.equal(after);
    });
  }

  it('fill `info` from the context, and page', async () => {
    const headers = {
      ...{ 'accept-language': 'id', 'x-timezone': 'Asia/Jakarta', 'x-tenant-id': 't1' },
      ...{
        'x-client-id': 'app',
        'x-client-version': '1.2',
        'x-correlation-id': 'c1',
        'x-request-id': 'r1',
      },
    };
    const query = {
      sort: [{ field: 'stars', direction: 'DESC' }],
      pagination: { page: 1, page_size: 1 },
    };
    const { info, pagination, data } = await call('POST', '/query', { data: query }, headers);
    expect(info).to.include({
      ...{
        operation_type: 'Query',
        executed_by: 'ada',
        module_name: 'notes',
        correlation_id: 'c1',
        request_id: 'r1',
      },
      ...{
        language: 'id',
        timezone: 'Asia/Jakarta',
        tenant_id: 't1',
        client_id: 'app',
        client_version: '1.2',
      },
    });
    expect(info.total_ms).to.be.at.least(info.query_ms + info.count_ms - 0.01);
    expect(pagination).to.include({
      page: 1,
      page_size: 1,
      total_count: 2,
      total_pages: 2,
      has_next_page: true,
    });
    expect(data).to.eql([{ id: 2, title: 'b', stars: 2 }]);
  });

  it('name the place of a fault in a query', async () => {
    const filters = [
      ...none.filters,
      ...none.filters,
      { field: 'stars', operator: 'Eq', value: 'x' },
    ];
    const { error } = await call('POST', '/query', { data: { filters } });
    expect(error[0].error_details.field_errors.map(({ field }) => field)).to.eql([
      'filters[2].value',
    ]);
  });

  it("word a store's faults in the envelope's language, without culture()", async () => {
    const note = operations(createRecordStore(target.database, profile), { data });
    const signIn = (ctx, next) => ((ctx.state.requestContext.user = { id: 'ada' }), next());
    ({ url } = await serve(contracts(), signIn, bodyParser(), note.query));
    const query = { data: { sort: [{ field: 'owner' }] } };
    for (const [language, words] of [
      ['id-ID', 'harus menyebut'],
      ['fr', 'must name'],
    ]) {
      const { error } = await call('POST', '/query', query, { 'accept-language': language });
      expect(error[0].error_details.field_errors[0].items[0].message).to.include(words);
    }
  });

  it('refuse a body that is not UTF-8, and take all that is', async () => {
    const ask = async (method, path, body) => {
      const headers = {
        'x-user': 'ada',
        'content-type': 'application/json',
        'content-length': body.length,
      };
      return (await send(`${url}/notes${path}`, { method, body, headers })).json();
    };
    const note = (title) => JSON.stringify({ data: { title, stars: 1 } });
    for (const [method, path] of [
      ['POST', ''],
      ['PUT', '/1'],
      ['DELETE', '/1'],
    ]) {
      const { code, message } = await ask(method, path, Buffer.from(note('café'), 'latin1'));
      expect([code, message]).to.eql(['ERR-REQ-001', 'The request body must be UTF-8 text.']);
    }
    await ask('POST', '', Buffer.from(note('café \uFFFD')));
    await ask('DELETE', '/1', Buffer.from('\uFEFF{"soft_delete":true}'));
    expect(await titles()).to.eql(['b', 'theirs', 'café \uFFFD']);
  });
});
