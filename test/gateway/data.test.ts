import { expect } from 'chai';
import { openDatabase } from 'koa-lantern/sql';
import { temporaryFolders } from '../packaging/support.js';
import { createServerDatabase, KINDS } from '../support/database.js';
import { send, until } from '../support/http.js';
import { JSON_TYPE, spawnGateway, startGateway, TIMEOUT_MS, usedDataDir } from './support.js';

const post = (gateway, path, body, headers) =>
  send(gateway.url + path, { body: JSON.stringify(body), headers: { ...JSON_TYPE, ...headers } });

const jobOf = async (gateway, id) => (await send(`${gateway.url}/jobs/${id}`)).json();
const ORDER = { email: 'ada@example.com', sku: 'DEMO-1', quantity: 2 };

for (const kind of KINDS) {
  describe(`gateway: on ${kind}`, function () {
    this.timeout(TIMEOUT_MS);
    let env, created;
    beforeEach(async () => {
      created = kind === 'postgres' ? await createServerDatabase() : undefined;
      env = created ? { DATABASE_URL: created.url } : { DATA_DIR: await usedDataDir() };
    });
    afterEach(() => created?.drop());

    async function rowsAfterStop(gateway, text) {
      gateway.child.kill('SIGTERM');
      expect(await gateway.exited).to.equal(0);
      const database = await openDatabase({ url: env.DATABASE_URL, dataDir: env.DATA_DIR });
      return (await database.executeSql(text).finally(database.close)).rows;
    }

    it('queries the products with their categories, and gives prices as numbers', async () => {
      const gateway = await startGateway(env);
      const query = {
        filters: [{ field: 'price', operator: 'between', value: [4, 25] }],
        search: 'LANTERN',
        sort: [{ field: 'price', direction: 'Desc' }],
        select: ['name', 'price', 'categories.description'],
        joins: [{ relation: 'categories' }],
      };
      expect((await post(gateway, '/products/query', { data: query })).json().data).to.eql([
        { name: 'Storm lantern', price: 24.9, 'categories.description': 'Light to carry' },
        { name: 'Paper lantern', price: 4.5, 'categories.description': 'Light to carry' },
      ]);
      expect((await send(`${gateway.url}/products/1/x`)).json()).to.include({
        success: false,
        code: 'ERR-NF-001',
      });
      expect((await send(`${gateway.url}/productsx`)).json()).to.include({ status: 404 });
    });

    it('upserts a product by its SKU, which a delete sets free', async () => {
      const { url } = await startGateway(env);
      const body = JSON.stringify({
        data: { sku: 'DEMO-3', name: 'Lamp', price: 5, category: 'parts' },
      });
      const upsert = async () =>
        (await send(`${url}/products`, { method: 'PUT', body, headers: JSON_TYPE })).json().code;
      expect(await upsert()).to.equal('SUC-UPS-002');
      expect((await send(`${url}/products/3`, { method: 'DELETE' })).json().code).to.equal(
        'SUC-DEL-002',
      );
      expect(await upsert()).to.equal('SUC-UPS-001');
    });

    it('inserts a product once for ten requests with one key, also after a restart', async () => {
      const data = { name: 'Oil lamp', price: 19.99, category: 'lanterns' };
      const headers = { 'x-idempotency-key': 'k1' };
      const first = await startGateway(env);
      const replies = await Promise.all(
        Array.from({ length: 10 }, () => post(first, '/products', { data }, headers)),
      );
      first.child.kill('SIGKILL');
      await first.exited;
      const second = await startGateway(env);
      replies.push(await post(second, '/products', { data }, headers));
      expect(new Set(replies.map((reply) => `${reply.status} ${reply.text}`)).size).to.equal(1);
      expect(replies[0].json()).to.deep.include({
        status_code: 201,
        data: { id: 8, sku: null, ...data },
      });
      expect(
        (await post(second, '/products', { data: { ...data, price: 1 } }, headers)).status,
      ).to.equal(422);
      expect(await rowsAfterStop(second, "select id from products where name = 'Oil lamp'")).to.eql(
        [{ id: 8 }],
      );
    });

    it("finds an order's request, its inventory call and its job by one correlation id", async () => {
      const gateway = await startGateway(env);
      const reply = await post(gateway, '/orders', ORDER);
      const { orderId, jobId } = reply.json();
      expect(reply.status).to.equal(202);
      await until(() => gateway.linesOf(reply).some((line) => line.outcome));
      const lines = gateway.linesOf(reply);
      expect(
        lines.map((line) => [
          line.service,
          line.msg,
          line.direction ?? line.jobId ?? line.req?.url,
        ]),
      ).to.have.deep.members([
        ['gateway', 'asking the inventory', undefined],
        ['inventory', 'request completed', '/stock/DEMO-1'],
        ['gateway', 'request completed', 'outbound'],
        ['gateway', 'request completed', '/orders'],
        ['gateway', 'order confirmed', jobId],
        ['gateway', 'job completed', jobId],
      ]);
      const job = await jobOf(gateway, jobId);
      expect(job)
        .to.have.all.keys('id', 'status', 'createdAt', 'modifiedAt', 'handledAt')
        .and.include({ status: 'completed' });
      expect(job.handledAt >= job.createdAt).to.equal(true);
      expect(await rowsAfterStop(gateway, 'select * from confirmations')).to.eql([
        { order_id: orderId, text: '2 of DEMO-1' },
      ]);
    });

    it('runs a delayed job once after a SIGKILL, and stores nothing of a refused order', async () => {
      const first = await startGateway(env);
      expect((await post(first, '/orders', { ...ORDER, sku: 'DEMO-2' })).status).to.equal(422);
      expect((await post(first, '/orders', { ...ORDER, quantity: 0 })).status).to.equal(400);
      expect((await send(`${first.url}/jobs/nothing`)).status).to.equal(404);
      const { jobId } = (await post(first, '/orders', { ...ORDER, delayMs: 2000 })).json();
      expect(await jobOf(first, jobId)).to.include({ status: 'pending', handledAt: null });
      first.child.kill('SIGKILL');
      await first.exited;
      const second = await startGateway(env);
      await until(() => second.lines().some((line) => line.outcome === 'completed'));
      const counts =
        'select (select count(*) from orders) as orders, count(*) as confirmations from confirmations';
      expect(await rowsAfterStop(second, counts)).to.eql([{ orders: 1, confirmations: 1 }]);
    });
  });
}

describe('gateway: its folder', function () {
  this.timeout(TIMEOUT_MS);
  const folder = temporaryFolders();

  it('is made at the first start, and is refused to a second gateway', async () => {
    const DATA_DIR = `${folder('parent')}/new`;
    await startGateway({ DATA_DIR });
    const second = await spawnGateway({ DATA_DIR });
    expect(await second.exited).to.equal(1);
    expect(second.stderr).to.match(/^The database in .* is open already, .*\n$/);
  });
});
