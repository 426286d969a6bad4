import { bodyParser } from '@koa/bodyparser';
import multer from '@koa/multer';
import { enrich } from '@koa-lantern/enrich';
import { businessRule, fail, notAuthenticated } from '@koa-lantern/result';
import { currentUnitOfWork, unitOfWork } from '@koa-lantern/scope';
import { expect } from 'chai';
import { connect, sleep, until } from '../../../../test/support/http.js';
import { contracts, createMemoryIdempotencyStore, idempotency } from '../../src/index.js';
import { call, fieldsOf } from '../support.js';
import { created, gate, guarded } from './support.js';

describe('idempotency', () => {
  it('gives a retry the first reply, with its own ids and no cookie', async () => {
    const handle = (ctx, run) => {
      ctx.set('Location', '/orders/1');
      ctx.cookies.set('session', 'abc');
      created(ctx, run);
    };
    const { post } = await guarded(handle, { below: [enrich(), idempotency()] });
    const [first, retry] = [await post(), await post({ 'idempotency-key': '"k1"' })];
    expect([retry.status, retry.text]).to.deep.equal([201, '{"run":1}']);
    expect(retry.headers).to.include({ location: '/orders/1', 'idempotent-replayed': 'true' });
    expect(retry.headers['content-type']).to.equal(first.headers['content-type']);
    expect(retry.headers).not.to.have.any.keys('set-cookie', 'x-request-id');
    expect(first.headers).to.include.keys('set-cookie').and.not.any.keys('idempotent-replayed');
  });

  it('passes over safe methods, and requests with no key unless it is required', async () => {
    const app = await guarded();
    for (const method of ['GET', 'GET']) await app.post({}, '', { method });
    for (const method of ['POST', 'POST']) await call(app.url, method);
    expect(app.runs).to.equal(4);
    const { url } = await guarded(created, { required: true });
    expect(fieldsOf(await call(url, 'POST'))).to.deep.equal(['X-Idempotency-Key']);
  });

  it('refuses a malformed key, and two that differ', async () => {
    const app = await guarded();
    for (const key of ['', 'a b', 'x'.repeat(256), ['a', 'b']]) {
      expect((await app.post({ 'x-idempotency-key': key })).status).to.equal(400);
    }
    expect((await app.post({ 'idempotency-key': 'k2' })).status).to.equal(400);
    expect(app.runs).to.equal(0);
  });

  for (const [place, stack] of Object.entries({
    'after the parser': {},
    'before the parser': { above: [], below: [bodyParser()] },
    'with no parser': { above: [] },
  })) {
    it(`answers another body, URL or method with 422, ${place}`, async () => {
      const app = await guarded(created, stack);
      const body = '{"id":9007199254740993}';
      await app.post({}, body);
      for (const [other, target] of [
        ['{"id":9007199254740992}'],
        [''],
        [body, { path: '/?a' }],
        [body, { method: 'PUT' }],
      ]) {
        const reply = await app.post({}, other, target);
        expect([reply.status, reply.body.code]).to.deep.equal([422, 'ERR-IDM-001']);
      }
      expect([(await app.post({}, body)).status, app.runs]).to.deep.equal([201, 1]);
    });
  }

  it('compares uploads by their content', async () => {
    const { url } = await guarded(created, { above: [multer().single('photo')] });
    const upload = async (content) => {
      const body = new FormData();
      body.set('photo', new Blob([content]), 'a.txt');
      const headers = { 'idempotency-key': 'k1' };
      return (await fetch(url, { method: 'POST', body, headers })).status;
    };
    expect([await upload('aa'), await upload('aa'), await upload('bb')]).to.eql([201, 201, 422]);
  });

  it('runs concurrent retries once', async () => {
    const app = await guarded(async (ctx, run) => (await sleep(30), created(ctx, run)));
    const replies = await Promise.all(Array.from({ length: 10 }, () => app.post()));
    expect(replies.map(({ text }) => text)).to.deep.equal(Array(10).fill('{"run":1}'));
  });

  it('keeps the key of a slow handler whose client has left', async () => {
    const { open, opened } = gate();
    const handle = async (ctx, run) => (await opened, created(ctx, run));
    const app = await guarded(handle, { waitMs: 20 });
    const head = 'POST / HTTP/1.1\r\nHost: a\r\nIdempotency-Key: k1\r\n\r\n';
    const { socket } = await connect(Number(new URL(app.url).port), head);
    await until(() => app.runs);
    socket.destroy();
    const busy = await app.post({}, '');
    expect([busy.status, busy.body.code]).to.deep.equal([409, 'ERR-IDM-002']);
    expect(busy.headers['retry-after']).to.equal('1');
    open();
    expect((await app.post({}, '')).text).to.equal('{"run":1}');
  });

  it('keeps callers and tenants apart', async () => {
    const signIn = (ctx, next) => {
      if (ctx.get('user')) ctx.state.user = { sub: ctx.get('user') };
      return next();
    };
    const app = await guarded(created, { above: [signIn] });
    const callers = [{}, { user: 'a' }, { user: 'b' }, { user: 'a', 'x-tenant-id': 't' }];
    callers.push({ authorization: 'Bearer 1' }, { authorization: 'Bearer 2' });
    for (const [index, headers] of [...callers.entries(), ...callers.entries()]) {
      expect((await app.post(headers)).body.run).to.equal(index + 1);
    }
    const renewed = { user: 'a', authorization: 'Bearer 3', cookie: 'a=1' };
    expect((await app.post(renewed)).body.run).to.equal(2);
    expect((await app.post({ cookie: 'session=someone' })).status).to.equal(422);
  });

  it('needs to be told who a user with no id is', async () => {
    const above = [contracts(), (ctx, next) => ((ctx.state.user = { nick: 'ada' }), next())];
    const app = await guarded(created, { above });
    expect([(await app.post()).status, app.emitted[0].code]).to.eql([500, 'LANTERN_NO_USER_ID']);
    const told = await guarded(created, { above, caller: (ctx) => ctx.state.user.nick });
    expect((await told.post()).status).to.equal(201);
  });

  for (const [title, handle, runs] of [
    ['a thrown 5xx', () => Promise.reject(new Error('x')), 2],
    ['a 503', (ctx) => (ctx.status = 503), 2],
    ['a 401', () => Promise.reject(notAuthenticated()), 2],
    ['no answer', () => {}, 2],
    ['a thrown 422', () => Promise.reject(businessRule()), 1],
    ['a failed result', (ctx) => (ctx.body = fail(businessRule())), 1],
    ['a bare 402', (ctx) => (ctx.status = 402), 1],
  ]) {
    it(`${runs === 1 ? 'keeps' : 'frees'} the key after ${title}`, async () => {
      const app = await guarded(handle);
      const [first, retry] = [await app.post(), await app.post()];
      expect([retry.status, retry.body.code]).to.deep.equal([first.status, first.body.code]);
      expect(app.runs).to.equal(runs);
    });
  }

  for (const side of ['above', 'below']) {
    it(`keeps no success whose commit failed, with unitOfWork() ${side}`, async () => {
      const handle = async (ctx, run) => {
        const commit = async () => (run === 1 ? Promise.reject(new Error('x')) : undefined);
        await currentUnitOfWork().enlist({ begin: async () => ({ commit, rollback() {} }) });
        created(ctx, run);
      };
      const { post } = await guarded(handle, { [side]: [contracts(), unitOfWork()] });
      expect((await post()).status).to.equal(500);
      expect([(await post()).body.run, (await post()).body.run]).to.deep.equal([2, 2]);
    });
  }

  it("frees the key after a database's conflict that is answered below", async () => {
    const conflict = Object.assign(new Error('could not serialize'), { status: 409 });
    const app = await guarded(() => Promise.reject(conflict), { above: [], below: [contracts()] });
    expect([(await app.post()).status, (await app.post()).status, app.runs]).to.eql([409, 409, 2]);
  });

  it('forgets a key in time', async () => {
    const { post } = await guarded(created, { ttlMs: 1 });
    await post();
    await sleep(5);
    expect((await post({}, { other: 1 })).body.run).to.equal(2);
  });

  it('refuses bad options', () => {
    expect(() => idempotency({ store: Promise.resolve() })).to.throw(/await createSqlIdem/);
    expect(() => idempotency({ isolation: 'serializable' })).to.throw(/no effect/);
  });
});

describe('createMemoryIdempotencyStore', () => {
  for (const options of [{ maxEntries: 2 }, { maxBytes: 25 }]) {
    it(`drops the oldest reply past ${Object.keys(options)}`, async () => {
      const store = createMemoryIdempotencyStore(options);
      for (const key of 'abc') {
        const { lock } = await store.claim(key);
        await lock.save(Buffer.alloc(10), 60_000);
        lock.release();
      }
      const claims = await Promise.all([...'abc'].map((key) => store.claim(key)));
      expect(claims.map(({ state }) => state)).to.deep.equal(['claimed', 'done', 'done']);
    });
  }

  it('refuses a new key rather than drop a running one', async () => {
    const store = createMemoryIdempotencyStore({ maxEntries: 1 });
    await store.claim('a');
    expect(await store.claim('b').catch(({ status }) => status)).to.equal(503);
    expect((await store.claim('a')).state).to.equal('running');
  });

  it('gives the reply of one role to no other', async () => {
    const signIn = (ctx, next) => ((ctx.state.user = { id: 'ada' }), next());
    const above = [signIn, contracts({ allowRole: () => true }), bodyParser()];
    const app = await guarded(created, { above });
    const statuses = [];
    for (const role of ['admin', 'clerk', '', 'admin']) {
      statuses.push((await app.post({ 'x-role-code': role })).status);
    }
    expect([statuses, app.runs]).to.deep.equal([[201, 422, 422, 201], 1]);
  });
});
