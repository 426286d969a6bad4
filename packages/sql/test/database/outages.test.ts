import { mkdtempSync, rmSync } from 'node:fs';
import net from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { runInUnitOfWork } from '@koa-lantern/scope';
import { openDatabase } from '@koa-lantern/sql';
import { createContainer } from 'awilix';
import { expect } from 'chai';
import { onEachDatabase } from '../../../../test/support/database.js';
import { listen, until } from '../../../../test/support/http.js';
import { startRelay } from '../../../../test/support/relay.js';
import { failureOf } from './support.js';

onEachDatabase('a database that stops answering', (target) => {
  const container = createContainer();
  const relays = [];
  const one = async (database, text) => (await database.executeSql(text)).rows[0];
  async function relayed(options, folder) {
    const relay = await startRelay(target.url, folder);
    relays.push(relay);
    return { relay, database: await openDatabase({ url: relay.url, ...options }) };
  }
  afterEach(() => Promise.all(relays.splice(0).map((relay) => relay.stop())));

  it('does not take a wrong number of values for an outage', async () => {
    const error = await failureOf(target.database.executeSql('select $1::int, $2::int', [1]));
    expect(error.status).to.equal(undefined);
  });

  if (target.kind !== 'postgres') return;

  it('cannot keep close() waiting', async () => {
    const { relay, database } = await relayed({ connectTimeoutMs: 1000 });
    relay.stall();
    const stuck = failureOf(database.executeSql('select 1'));
    await new Promise(setImmediate);
    await database.close();
    expect((await stuck).status).to.equal(503);
  });

  it('fails the begin of a unit of work, and costs the next one nothing', async () => {
    const { relay, database } = await relayed({ connectTimeoutMs: 2000 });
    await Promise.all([1, 2, 3].map(() => database.executeSql('select pg_sleep(0.05)')));
    relay.stall();
    const work = () => runInUnitOfWork(container, () => one(database, 'select 1 as n'));
    expect(await failureOf(work())).to.include({ code: 'LANTERN_DATABASE_TIMEOUT', status: 503 });
    expect(await work()).to.eql({ n: 1 });
    await database.close();
  });

  it("discards a connection that is busy past the URL's query_timeout, and ends its statement", async () => {
    const url = `${target.url}?query_timeout=500`;
    const database = await target.open({ url, maxConnections: 1 });
    const slow = () => database.executeSql('select pg_sleep(60)');
    for (const run of [slow, () => runInUnitOfWork(container, slow)]) {
      expect(await failureOf(run())).to.include({ message: 'Query read timeout', status: 503 });
      expect(await one(database, 'select 1 as n')).to.eql({ n: 1 });
    }
    const sleepers = `select count(*) from pg_stat_activity
      where datname = current_database() and wait_event = 'PgSleep'`;
    await until(async () => (await one(target.database, sleepers)).count === 0);
  });

  it('is a 503 when its Unix socket is gone, and works when that is back', async () => {
    const folder = mkdtempSync(join(tmpdir(), 'lantern-socket-'));
    const { relay, database } = await relayed({}, folder);
    await relay.stop();
    await until(async () => {
      const { status, code } = await failureOf(database.executeSql('select 1'));
      expect(status).to.equal(503);
      return code === 'ENOENT';
    });
    await relay.start();
    expect(await one(database, 'select 1 as n')).to.eql({ n: 1 });
    await database.close().finally(() => rmSync(folder, { recursive: true }));
  });

  // No loopback address gives these, so the socket is failed as Node would fail it.
  for (const code of ['EHOSTUNREACH', 'ENETUNREACH', 'ENOTFOUND', 'EAI_AGAIN', 'EMFILE']) {
    it(`is a 503 after ${code}`, async () => {
      const { connect } = net.Socket.prototype;
      net.Socket.prototype.connect = function () {
        setImmediate(() => this.destroy(Object.assign(new Error(`connect ${code}`), { code })));
        return this;
      };
      const error = await failureOf(openDatabase({ url: target.url })).finally(
        () => (net.Socket.prototype.connect = connect),
      );
      expect(error).to.include({ code, status: 503 });
    });
  }

  it('is a 503 if the server accepts and says nothing', async () => {
    const { port } = await listen(net.createServer());
    const url = `postgres://a:b@127.0.0.1:${port}/c`;
    expect((await failureOf(openDatabase({ url, connectTimeoutMs: 100 }))).status).to.equal(503);
  });
});
