// Each folder holds what a release stored. They are never edited: a new format gets a new folder.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { bodyParser } from '@koa/bodyparser';
import { expect } from 'chai';
import { lantern, loadConfig } from 'koa-lantern';
import { captureContext, runWithContext } from 'koa-lantern/context';
import { memoryLog } from '../../packages/logging/test/support.js';
import { onEachDatabase } from '../support/database.js';
import { send, serve, until } from '../support/http.js';
import { ROOT, startNode } from '../support/process.js';
import { itFrom } from '../support/versions.js';
import { openShop, order, visit } from './shop.js';

const HERE = join(ROOT, 'test/compatibility');
const VERSIONS = readdirSync(HERE).filter((name) => /^\d/.test(name));

/** Each leaf as `[path, value]`. */
const leavesOf = (value, path = '') =>
  Object.getPrototypeOf(value ?? 0) === Object.prototype || Array.isArray(value)
    ? Object.entries(value).flatMap(([key, each]) => leavesOf(each, `${path}/${key}`))
    : [[path, value]];

/** Header names are those of Node's client and server, and not ours. */
const shapeOf = (line) =>
  leavesOf(line).map(([path, value]) => `${path.replace(/(\/headers).*/, '$1')}: ${typeof value}`);

const kindOf = ({ level, msg, req, res }) =>
  JSON.stringify([level, msg, req?.route, req?.bodyOmitted, res?.statusCode]);

for (const version of VERSIONS) {
  const folder = join(HERE, version);
  const read = (name) => readFileSync(join(folder, name), 'utf8');

  onEachDatabase(`the log of ${version}`, (target) => {
    // The log was written on Koa 3. Koa 2 keeps a reply's content-length as text.
    itFrom('koa', '3.0.0')('has no field that is now missing, or of another type', async () => {
      const shop = await openShop(target.database);
      await visit(shop).finally(shop.close);
      const now = new Map(shop.log.lines.map((line) => [kindOf(line), shapeOf(line)]));
      for (const text of read('log.ndjson').trim().split('\n')) {
        const line = JSON.parse(text);
        expect(now.get(kindOf(line)), kindOf(line)).to.include.members(shapeOf(line));
      }
    });
  });

  describe(`the log of ${version}, given to the command`, () => {
    async function lantern(...args) {
      const command = startNode(['bin/lantern.js', ...args, join(folder, 'log.ndjson')]);
      expect(await command.exited, command.stderr).to.equal(0);
      return command.stdout;
    }

    it('is read whole, and has no secret', async () => {
      expect(await lantern('--json')).to.equal(read('log.ndjson'));
      await lantern('scan');
    });

    it('is filtered, traced and replayed', async () => {
      expect(await lantern('--status', '5xx')).to.match(/500 .*GET \/fault.*\n.*Broken\./);
      expect(await lantern('trace', 'order')).to.match(
        /POST \/orders 201.*→ GET http.*\/stock\/A-1 200.*job confirm/s,
      );
      const replay = await lantern('curl', 'order', '--base-url', 'http://shop.test');
      expect(replay).to.include('http://shop.test/orders').and.include('"sku":"A-1"');
    });
  });

  describe(`the configuration of ${version}`, () => {
    const load = () => loadConfig({ directory: folder, env: {} });

    it('loses no setting', () => {
      const loaded = new Map(leavesOf(load()));
      for (const [path, value] of leavesOf(JSON.parse(read('lantern.json'))).slice(1)) {
        const regex = loaded.get(path.replace(/\/regex$/, ''));
        if (regex instanceof RegExp)
          expect(String(regex), path).to.be.oneOf([value, String(RegExp(value))]);
        else expect(loaded.get(path), path).to.equal(value);
      }
    });

    it('still means the same', async () => {
      const log = memoryLog();
      const stack = lantern({ ...load(), destination: log });
      const { url } = await serve(stack, bodyParser(), (ctx) => (ctx.body = 'done'));
      await send(`${url}/v2/ping`);
      await send(`${url}/invite/t9?lang=zh-TW`, {
        body: '{"nationalId":1,"nextPageToken":"p2","by":"emp-123456"}',
        headers: {
          'content-type': 'application/json',
          'x-call-id': 'r1',
          forwarded: 'for=192.0.2.7',
        },
      });
      const line = await log.exchange().finally(() => stack.telemetry.shutdown());
      expect(line).to.include({ level: 20, name: 'shop', region: 'west', requestId: 'r1' });
      expect(line).to.include({ clientIp: '192.0.2.7', culture: 'zh-Hant' });
      expect(line.req.url).to.equal('/invite/***?lang=zh-TW');
      expect(line.req.body).to.eql({ nationalId: '***', nextPageToken: 'p2', by: '***' });
      expect(line.res).not.to.have.property('body');
    });
  });

  it(`restores a context that ${version} captured`, () => {
    const snapshot = JSON.parse(read('context.json'));
    expect(runWithContext(snapshot, captureContext)).to.deep.include(snapshot);
  });

  onEachDatabase(`the database of ${version}`, (target) => {
    let shop;
    before(() => target.database.executeSql(read('database.sql')));
    beforeEach(async () => (shop = await openShop(target.database)));
    afterEach(() => shop.close());

    it('gives every job as it was', async () => {
      const stored = JSON.parse(read('jobs.json'));
      const listed = JSON.parse(JSON.stringify(await shop.jobs.list()));
      expect(listed).to.have.length(stored.length);
      stored.forEach((job, index) => expect(listed[index]).to.deep.include(job));
    });

    it('answers a retry with the stored reply', async () => {
      const reply = await order(shop, 'waiting');
      expect([reply.status, reply.json().order, shop.orders]).to.eql([201, 2, 0]);
    });

    it("runs the waiting job in its request's context", async () => {
      shop.jobs.start();
      const { context } = await until(() => shop.runs.find((run) => run.payload.sku === 'A-1'));
      expect(context).to.deep.include({
        ...{ requestId: 'waiting', correlationId: 'c-waiting', tenantId: 't1', user: { id: 'u1' } },
        ...{ culture: 'id', timeZone: 'Asia/Jakarta' },
      });
    });
  });
}
