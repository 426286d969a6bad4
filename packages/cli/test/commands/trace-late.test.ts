import { createFetch, createLogger } from '@koa-lantern/logging';
import { expect } from 'chai';
import { listen, until } from '../../../../test/support/http.js';
import { lantern, logOf, START, timed } from '../logs.js';

const shop = { service: 'shop', requestId: 'r1', correlationId: 'c1' };
const stock = { service: 'stock', requestId: 'r2', correlationId: 'c1' };

/** Of the request, its call and the callee, in milliseconds. */
async function startsOf(call, callee = timed(105, 900, 'GET /a', stock)) {
  const input = logOf([timed(0, 950, 'GET /', shop), call, callee]);
  const { stdout } = await lantern(['trace', 'c1'], input);
  return stdout.match(/(?<=^ *\+)\d+(?=ms)/gm).map(Number);
}

describe('an outbound call whose body is slow', () => {
  const call = timed(100, 120, 'GET http://stock/a', { ...shop, res: { body: 'ab' } });

  it('says how long its line waited', async () => {
    let headersAt;
    const { url } = await listen((_, res) => {
      headersAt = Date.now();
      res.writeHead(200, { 'content-type': 'text/plain' }).write('a');
      setTimeout(() => res.end('b'), 500);
    });
    const lines = [];
    const logger = createLogger({}, { write: (text) => lines.push(JSON.parse(text)) });
    await (await createFetch({ logger, responseBody: true })(url)).text();
    await until(() => lines.length === 1);
    const [{ time, lineDelayMs, responseTime }] = lines;
    expect(lineDelayMs).to.be.above(100);
    expect(new Date(time) - lineDelayMs - responseTime).to.be.at.most(headersAt + 25);
  });

  it('is drawn at its real start', async () => {
    expect(await startsOf({ ...call, time: START + 920, lineDelayMs: 800 })).to.eql([0, 100, 105]);
  });

  it('is drawn no later than its callee if its line does not say so', async () => {
    expect(await startsOf({ ...call, time: START + 920 })).to.eql([0, 105, 105]);
  });

  it('has no callee before it whose clock is behind', async () => {
    const late = { ...call, time: START + 920, lineDelayMs: 800 };
    expect(await startsOf(late, timed(-300, 400, 'GET /a', stock))).to.eql([0, 100, 100]);
  });
});
