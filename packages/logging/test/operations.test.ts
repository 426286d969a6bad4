import { bodyParser } from '@koa/bodyparser';
import { expect } from 'chai';
import { createSchema, createYoga } from 'graphql-yoga';
import compress from 'koa-compress';
import { send } from '../../../test/support/http.js';
import { JSON_HEADERS, reply, serve } from './support.js';

const ON = { operations: true };
const post = (app, body, headers) =>
  send(`${app.url}/graphql`, {
    body: JSON.stringify(body),
    headers: { ...JSON_HEADERS, ...headers },
  });

function yoga() {
  const schema = createSchema({
    typeDefs: 'type Query { user(id: String): String, broken: String }',
    resolvers: { Query: { user: () => 'Ada', broken: () => Promise.reject(new Error('no')) } },
  });
  const server = createYoga({ schema, logging: false, batching: true });
  return async (ctx) => {
    const response = await server.handleNodeRequestAndResponse(ctx.req, ctx.res, ctx);
    ctx.status = response.status;
    response.headers.forEach((value, name) => ctx.append(name, value));
    ctx.body = response.body;
  };
}

describe('operations, with graphql-yoga', () => {
  const NAMES = [
    [{ query: 'query GetUser { user }' }, 'GetUser'],
    [{ query: 'query A { user } query B { user }', operationName: 'B' }, 'B'],
    [
      {
        query:
          '# query No {\nfragment F on Query { user(id: "}") } query Yes($a: String) { ...F a: user(id: $a) }',
      },
      'Yes',
    ],
    [{ query: '{ me: user }', operationName: null }, 'user'],
    [
      {
        query: 'query Long($id: String) { user(id: $id) }',
        variables: { id: 'é"'.repeat(20_000) },
      },
      'Long',
    ],
    [[{ query: 'query A { user }' }, { query: 'query B { user }' }], 'A,B'],
  ];
  for (const [body, name] of NAMES) {
    it(`names ${name}, with no parser and with bodies off`, async () => {
      const app = await serve(ON, yoga());
      expect((await post(app, body)).text).to.include('Ada');
      const { level, req, res } = await app.log.exchange();
      expect([level, req.operation, req.body, res.body, res.problem]).to.eql([
        30,
        name,
        undefined,
        undefined,
        undefined,
      ]);
    });
  }

  it('names one in a query string', async () => {
    const app = await serve(ON, yoga());
    await send(`${app.url}/graphql?${new URLSearchParams({ query: 'query Q { user }' })}`);
    expect((await app.log.exchange()).req.operation).to.equal('Q');
  });

  it("counts a 200 with errors as a failure for the level, 'on-error' and sampling", async () => {
    const options = { ...ON, sampleRate: 0, requestBody: 'on-error', debugLines: 'on-error' };
    const app = await serve(
      options,
      compress({ threshold: 0 }),
      (ctx, next) => (ctx.log.debug('held'), next()),
      yoga(),
    );
    await post(app, { query: '{ user }' });
    await post(app, { query: '{ user broken }' }, { 'accept-encoding': 'gzip' });
    const fault = await app.log.exchange();
    await post(app, { query: '{ nobody }' });
    const refusal = await app.log.exchange(1);
    expect([fault.level, fault.req.body, fault.res.problem]).to.eql([
      50,
      '{"query":"{ user broken }"}',
      { code: 'INTERNAL_SERVER_ERROR' },
    ]);
    expect([refusal.level, refusal.res.problem.code]).to.eql([40, 'GRAPHQL_VALIDATION_FAILED']);
    expect(app.log.lines.map(({ msg }) => msg === 'held')).to.eql([true, false, true, false]);
  });
});

describe('operations, with JSON-RPC', () => {
  const CALL = { jsonrpc: '2.0', id: 1, method: 'tools/call', params: { name: 'search' } };
  const events = (...messages) =>
    messages.map((each) => `event: message\r\ndata: ${JSON.stringify(each)}\r\n\r\n`).join('');
  const REPLIES = {
    'a result': [{ result: { error: 'only data' }, error: null }, 30, undefined],
    'an error': [{ error: { code: -32601, message: 'No such method' } }, 40, '-32601'],
    'an internal error in a batch': [
      [{ error: { code: -32602 } }, { error: { code: -32603 } }],
      50,
      '-32603',
    ],
    'an error after a long result': [
      { data: 'a'.repeat(50_000), errors: [{}] },
      40,
      'OPERATION_FAILED',
    ],
    'an error that is cut off': [
      JSON.stringify({ error: { code: 7, data: Array(9000).fill('"') } }),
      40,
      '7',
      'application/json',
    ],
    "a tool's error in an event stream": [
      events({ method: 'progress' }, { result: { isError: true } }),
      40,
      'OPERATION_FAILED',
      'text/event-stream',
    ],
  };
  for (const [name, [body, level, code, type]] of Object.entries(REPLIES)) {
    it(`judges ${name}`, async () => {
      const app = await serve({ ...ON, responseBody: true }, bodyParser(), reply(body, type));
      await post(app, CALL);
      const line = await app.log.exchange();
      expect([line.req.operation, line.level, line.res.problem?.code]).to.eql([
        'tools/call',
        level,
        code,
      ]);
      expect(line.res.bodyOmitted).to.equal(
        type === 'text/event-stream' ? 'content-type' : undefined,
      );
    });
  }

  it('leaves other requests alone, and takes no free text for a name', async () => {
    const app = await serve(ON, bodyParser(), reply({ error: 'none found' }));
    const bodies = [
      { query: 'red shoes' },
      { query: 'query about shoes' },
      { query: '{"a":1}' },
      { method: 'card' },
      { ...CALL, method: 'a b' },
      [null],
    ];
    for (const [at, body] of bodies.entries()) {
      await post(app, body);
      const { level, req } = await app.log.exchange(at);
      expect([level, req.operation], JSON.stringify(body)).to.eql([30, undefined]);
    }
  });
});
