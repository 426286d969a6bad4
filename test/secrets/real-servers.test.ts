import { createHash, generateKeyPairSync, randomBytes } from 'node:crypto';
import { createSchema, createYoga } from 'graphql-yoga';
import Provider from 'oidc-provider';
import { expect } from 'chai';
import { lantern as command } from '../../packages/cli/test/logs.js';
import { BODIES, JSON_HEADERS, serve } from '../../packages/logging/test/support.js';
import { send, until } from '../support/http.js';

const PASSWORD = 'quiet-otter-77';
const FORM = { 'content-type': 'application/x-www-form-urlencoded' };
const DEVICE_GRANT = 'urn:ietf:params:oauth:grant-type:device_code';
const random = () => randomBytes(32).toString('base64url');

async function expectNone(log, count, credentials) {
  await until(() => log.exchanges().length === count);
  const text = log.text();
  for (const [name, value] of Object.entries(credentials)) {
    expect(value, name).to.be.a('string');
    expect(
      text.split('\n').find((line) => line.includes(value)),
      name,
    ).to.equal(undefined);
  }
  expect(await command(['scan'], text)).to.include({ code: 0, stdout: '' });
}

describe('in front of oidc-provider', () => {
  const clientSecret = random();
  const basic = Buffer.from(`shop:${clientSecret}`).toString('base64');
  const redirect_uri = 'https://shop.example.com/callback';

  async function start() {
    const served = await serve(BODIES, (ctx) => {
      ctx.respond = false;
      return handle(ctx.req, ctx.res);
    });
    const { privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
    const grant_types = ['authorization_code', 'refresh_token', 'client_credentials', DEVICE_GRANT];
    const on = { enabled: true };
    const handle = new Provider(served.url, {
      clients: [
        {
          client_id: 'shop',
          client_secret: clientSecret,
          redirect_uris: [redirect_uri],
          grant_types,
        },
      ],
      features: { deviceFlow: on, clientCredentials: on, introspection: on, revocation: on },
      cookies: { keys: [random()] },
      jwks: { keys: [privateKey.export({ format: 'jwk' })] },
    }).callback();

    const jar = new Map();
    const client = { ...served, count: 0, jar };
    client.call = async (path, fields, headers) => {
      const cookie = [...jar].map((pair) => pair.join('=')).join('; ');
      const response = await send(new URL(path, served.url), {
        headers: { ...(fields && FORM), ...(cookie && { cookie }), ...headers },
        body: fields && String(new URLSearchParams(fields)),
      });
      client.count++;
      for (const each of response.headers['set-cookie'] ?? []) {
        jar.set(...each.split(';')[0].split('='));
      }
      return response;
    };
    client.api = async (path, fields) =>
      (await client.call(path, fields, { authorization: `Basic ${basic}` })).json();
    return client;
  }

  // It prints advice on its development defaults.
  const { info, warn } = console;
  beforeEach(() => Object.assign(console, { info() {}, warn() {} }));
  afterEach(() => Object.assign(console, { info, warn }));

  it('logs no credential of the code flow', async () => {
    const client = await start();
    const { call, api } = client;
    const code_verifier = random();
    const query = new URLSearchParams({
      client_id: 'shop',
      redirect_uri,
      response_type: 'code',
      scope: 'openid offline_access',
      prompt: 'consent',
      code_challenge: createHash('sha256').update(code_verifier).digest('base64url'),
      code_challenge_method: 'S256',
    });
    let response = await call(`/auth?${query}`);
    for (const answer of [
      { prompt: 'login', login: 'ada', password: PASSWORD },
      { prompt: 'consent' },
    ]) {
      await call(response.headers.location);
      response = await call((await call(response.headers.location, answer)).headers.location);
    }
    const code = new URL(response.headers.location).searchParams.get('code');
    const grant = { grant_type: 'authorization_code', code, code_verifier, redirect_uri };
    const { access_token, refresh_token, id_token } = await api('/token', grant);
    await call('/me', undefined, { authorization: `Bearer ${access_token}` });
    await api('/token/introspection', { token: access_token });
    const renewed = await api('/token', { grant_type: 'refresh_token', refresh_token });
    expect(await api('/token', grant)).to.include({ error: 'invalid_grant' });

    await expectNone(client.log, client.count, {
      ...{
        PASSWORD,
        clientSecret,
        basic,
        code,
        code_verifier,
        access_token,
        refresh_token,
        id_token,
      },
      renewed: renewed.access_token,
      session: client.jar.get('_session'),
    });
  });

  it('logs no credential of the device and client flows', async () => {
    const client = await start();
    const { call, api } = client;
    const { device_code, user_code, verification_uri_complete } = await api('/device/auth', {
      scope: 'openid',
    });
    const pending = await api('/token', { grant_type: DEVICE_GRANT, device_code });
    expect(pending).to.include({ error: 'authorization_pending' });
    const page = await call(verification_uri_complete);
    const xsrf = /name="xsrf" value="(\w+)"/.exec(page.text)[1];
    expect((await call('/device', { xsrf, user_code })).text).to.include(user_code);
    const own = {
      grant_type: 'client_credentials',
      client_id: 'shop',
      client_secret: clientSecret,
    };
    const { access_token } = (await call('/token', own)).json();
    const credentials = { clientSecret, basic, device_code, user_code, access_token };
    await expectNone(client.log, client.count, credentials);
  });

  it('logs the discovery document and the public keys whole', async () => {
    const { call, log } = await start();
    for (const [index, path] of ['/.well-known/openid-configuration', '/jwks'].entries()) {
      const { text } = await call(path);
      expect((await log.exchange(index)).res.body).to.equal(text);
    }
  });
});

describe('in front of graphql-yoga', () => {
  it('logs no password that an error repeats', async () => {
    const token = random();
    const schema = createSchema({
      typeDefs: `
        input Login { name: String!, password: String! }
        type Session { token: String }
        type Query { ok: Boolean }
        type Mutation { login(input: Login!): Session, unlock(password: Int!): Boolean }`,
      resolvers: { Mutation: { login: () => ({ token }) } },
    });
    const yoga = createYoga({ schema, logging: false });
    const { url, log } = await serve(BODIES, (ctx) => {
      ctx.respond = false;
      return yoga(ctx.req, ctx.res);
    });
    const login = 'mutation ($in: Login!) { login(input: $in) { token } }';
    const calls = [
      [token, { query: login, variables: { in: { name: 'ada', password: PASSWORD } } }],
      [PASSWORD, { query: login, variables: { in: { password: PASSWORD } } }],
      [PASSWORD, { query: `mutation { unlock(password: "${PASSWORD}") }` }],
      [
        PASSWORD,
        { query: 'mutation ($p: Int!) { unlock(password: $p) }', variables: { p: PASSWORD } },
      ],
    ];
    for (const [repeated, body] of calls) {
      const request = { headers: JSON_HEADERS, body: JSON.stringify(body) };
      expect((await send(`${url}/graphql`, request)).text).to.include(repeated);
    }
    await expectNone(log, calls.length, { PASSWORD, token });
    expect(log.text()).to.include('Int cannot represent non-integer value');
  });
});
