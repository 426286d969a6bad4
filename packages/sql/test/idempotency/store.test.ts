import { fileURLToPath } from 'node:url';
import { contracts, idempotency } from '@koa-lantern/contracts';
import { businessRule } from '@koa-lantern/result';
import { unitOfWork } from '@koa-lantern/scope';
import { expect } from 'chai';
import { emptyDataDir, onEachDatabase } from '../../../../test/support/database.js';
import { send, serve, sleep, until } from '../../../../test/support/http.js';
import { startNode } from '../../../../test/support/process.js';
import { openDatabase } from '../../dist/database/open-database.js';
import { createSqlIdempotencyStore } from '../../dist/idempotency/store.js';

const post = (url, key = 'key-1', body = 'first-body') =>
  send(url, { body, headers: { 'x-idempotency-key': key } });

/** An instance whose handler writes an order, and then does `after(ctx, run)`. */
async function instance(database, after = () => {}, { above = [], below = [], ...options } = {}) {
  const app = { runs: 0 };
  const guard = idempotency({ store: await createSqlIdempotencyStore(database), ...options });
  const { url, emitted } = await serve(contracts(), ...above, guard, ...below, async (ctx) => {
    const run = ++app.runs;
    await database.executeSql('insert into orders values ($1)', [run]);
    Object.assign(ctx, { status: 201, body: { run } });
    await after(ctx, run);
  });
  return Object.assign(app, { url, emitted });
}

async function ordersOf(database) {
  return (await database.executeSql('select run from orders order by 1')).rows.map((it) => it.run);
}

onEachDatabase('createSqlIdempotencyStore', (target) => {
  const run = (text) => target.database.executeSql(text);
  const orders = () => ordersOf(target.database);
  const kept = async () => (await run('select * from lantern_idempotency')).rows;

  before(async () => {
    await run('create table orders (run int unique deferrable initially deferred)');
    await createSqlIdempotencyStore(target.database);
  });
  beforeEach(() => run('truncate orders, lantern_idempotency'));

  const reading = async (_ctx, next) => (await run('select 1'), next());
  for (const [place, stack] of Object.entries({
    absent: {},
    above: { above: [unitOfWork()] },
    'above and in use': { above: [unitOfWork(), reading] },
    below: { below: [unitOfWork()] },
    'below and serializable': {
      below: [unitOfWork({ isolation: 'serializable' })],
      isolation: 'serializable',
    },
  })) {
    describe(`with unitOfWork() ${place}`, () => {
      it('runs concurrent retries once, on all instances', async () => {
        const second = target.kind === 'postgres' ? await target.open() : target.database;
        const apps = await Promise.all(
          [target.database, second].map((database) => instance(database, () => sleep(30), stack)),
        );
        const replies = await Promise.all(
          Array.from({ length: 24 }, (_, index) => post(apps[index % 2].url)),
        );
        expect(replies.map(({ text }) => text)).to.deep.equal(Array(24).fill('{"run":1}'));
        expect([apps[0].runs + apps[1].runs, await orders()]).to.deep.equal([1, [1]]);
        expect((await post(apps[0].url, 'key-1', 'other')).status).to.equal(422);
        if (second !== target.database) await second.close();
      });

      it('keeps no reply whose commit failed', async () => {
        const clash = (_ctx, nth) => nth === 1 && run('insert into orders values (1)');
        const { url } = await instance(target.database, clash, stack);
        expect((await post(url)).status).to.be.at.least(400);
        expect(await kept()).to.deep.equal([]);
        expect([(await post(url)).text, await orders()]).to.deep.equal(['{"run":2}', [2]]);
      });

      it('undoes the writes of a 5xx, and frees its key', async () => {
        const failing = (ctx, nth) => nth === 1 && (ctx.status = 502);
        const { url } = await instance(target.database, failing, stack);
        expect([(await post(url)).status, (await post(url)).status]).to.deep.equal([502, 201]);
        expect(await orders()).to.deep.equal([2]);
      });

      it('undoes the writes of a refusal, and keeps its reply', async () => {
        const refusing = () => run('select 1 / 0').catch(() => Promise.reject(businessRule()));
        const app = await instance(target.database, refusing, stack);
        const [first, retry] = [await post(app.url), await post(app.url)];
        expect([retry.status, retry.text]).to.deep.equal([422, first.text]);
        expect([app.runs, await orders(), app.emitted]).to.deep.equal([1, [], []]);
      });
    });
  }

  it('commits no write whose reply cannot be stored', async () => {
    const { url } = await instance(target.database, () => run('drop table lantern_idempotency'));
    expect([(await post(url)).status, await orders()]).to.deep.equal([500, []]);
  });

  it('lets a slow handler keep its key', async () => {
    let finish;
    const waiting = () => new Promise((resolve) => (finish = resolve));
    const app = await instance(target.database, waiting, { waitMs: 30 });
    const first = post(app.url);
    await until(() => finish);
    expect((await post(app.url)).json().code).to.equal('ERR-IDM-002');
    finish();
    expect([(await first).status, app.runs]).to.deep.equal([201, 1]);
  });

  it('stores neither the key nor the request', async () => {
    await post((await instance(target.database)).url);
    const [{ key, reply }] = await kept();
    expect(key).to.match(/^[\da-f]{64}$/);
    expect(Buffer.from(reply).toString())
      .to.include('{"run":1}')
      .and.not.match(/key-1|first-body/);
  });

  it('lets keys expire, and prunes their rows', async () => {
    await run(
      "insert into lantern_idempotency select n, '', 'epoch' from generate_series(1, 700) as n",
    );
    const { url } = await instance(target.database);
    await post(url);
    await run("update lantern_idempotency set expires_at = 'epoch'");
    expect((await post(url, 'key-1', 'other')).text).to.equal('{"run":2}');
    expect(await kept()).to.have.length(1);
  });

  it('frees the key of a process that is killed, whose writes are gone', async function () {
    this.timeout(120_000);
    const where =
      target.kind === 'postgres' ? { url: target.url } : { dataDir: await emptyDataDir() };
    const script = fileURLToPath(new URL('hanging-server.ts', import.meta.url));
    const server = startNode(['--import=tsx/esm', script, JSON.stringify(where)]);
    let database;
    try {
      const { port } = await until(() => server.lines()[0], 90_000);
      const lost = post(`http://127.0.0.1:${port}`).catch(({ code }) => code);
      await until(() => server.lines()[1]);
      if (target.kind === 'postgres') {
        const rival = await instance(target.database, undefined, { waitMs: 0 });
        expect((await post(rival.url)).status).to.equal(409);
      }
      server.child.kill('SIGKILL');
      await server.exited;
      expect(await lost).to.equal('ECONNRESET');

      database = await openDatabase(where);
      const { url } = await instance(database);
      expect([(await post(url)).status, await ordersOf(database)]).to.deep.equal([201, [1]]);
    } finally {
      await database?.close();
    }
  });

  if (target.kind !== 'postgres') return;

  it('fences a handler whose connection is lost', async () => {
    let finish;
    let backend;
    const stalling = async () => {
      backend = (await run('select pg_backend_pid() as pid')).rows[0].pid;
      await new Promise((resolve) => (finish = resolve));
    };
    const first = post((await instance(target.database, stalling)).url);
    await until(() => finish);
    await target.database.executeSql('select pg_terminate_backend($1)', [backend]);
    expect((await post((await instance(await target.open())).url)).status).to.equal(201);
    finish();
    expect((await first).status).to.be.at.least(500);
    expect(await orders()).to.deep.equal([1]);
  });
});
