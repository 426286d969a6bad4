import { expect } from 'chai';
import { execute, lantern, rowsOf, save } from '../../packages/cli/test/logs.js';
import { send, until } from '../support/http.js';
import { JSON_TYPE, startGateway, TIMEOUT_MS } from './support.js';

const order = (gateway, sku) =>
  send(`${gateway.url}/orders`, {
    headers: JSON_TYPE,
    body: JSON.stringify({ email: 'ada@example.com', sku, quantity: 2 }),
  });
const withoutVariables = (row) => row.replace(/:\d+\//, '/').replace(/[\da-f-]{36}/, 'ID');

describe('the lantern command, on the gateway’s log', function () {
  this.timeout(TIMEOUT_MS);

  it('finds, traces and replays a failing call from its X-Request-Id alone', async () => {
    const gateway = await startGateway();
    await send(`${gateway.url}/stock/DEMO-1`);
    const reply = await order(gateway, 'DEMO-2');
    const original = await gateway.exchangeOf(reply);
    const id = reply.headers['x-request-id'];
    const log = save(gateway.stdout);

    const found = await lantern([`requestId=${id}`, log]);
    expect(found.stdout)
      .to.match(/POST.*\/orders/)
      .and.include('422')
      .and.not.include('DEMO-1');

    const rows = rowsOf(await lantern(['trace', id, log])).map(withoutVariables);
    expect(rows[1]).to.include('This SKU is not in stock.');
    expect(rows.toSpliced(1, 1)).to.eql([
      'gateway    POST /orders 422',
      'gateway    ├ asking the inventory sku=DEMO-2',
      'gateway    └ → GET http://127.0.0.1/stock/DEMO-2 200',
      'inventory    └ GET /stock/DEMO-2 200',
    ]);

    const { stdout: command } = await lantern(['curl', id, log]);
    const replayed = await execute('sh', [], { input: command });
    expect(JSON.parse(replayed.stdout)).to.include({ status: 422, code: reply.json().code });
    expect((await until(() => gateway.exchanges()[2])).req).to.eql(original.req);
  });

  it('traces an order from its job’s id, in a log that scans clean', async () => {
    const gateway = await startGateway();
    const headers = { ...JSON_TYPE, cookie: 'a=b' };
    await send(`${gateway.url}/login?token=x`, { headers, body: '{"password":"hunter2"}' });
    const reply = await order(gateway, 'DEMO-1');
    await gateway.exchangeOf(reply);
    await until(() => gateway.linesOf(reply).some(({ outcome }) => outcome));
    const input = gateway.stdout;

    const traced = await lantern(['trace', reply.json().jobId], input);
    expect(rowsOf(traced).map(withoutVariables)).to.eql([
      'gateway    POST /orders 202',
      'gateway    ├ asking the inventory sku=DEMO-1',
      'gateway    ├ → GET http://127.0.0.1/stock/DEMO-1 200',
      'inventory  │ └ GET /stock/DEMO-1 200',
      'gateway    └ job confirmOrder completed ID',
      'gateway      └ attempt 1 completed',
      'gateway        └ order confirmed orderId=ID',
    ]);
    expect(await lantern(['scan'], input)).to.include({ code: 0, stdout: '' });
    expect((await lantern(['redact'], input)).stdout).to.equal(input);
  });
});
