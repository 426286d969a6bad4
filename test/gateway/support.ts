import { rmSync } from 'node:fs';
import { expect } from 'chai';
import { emptyDataDir } from '../support/database.js';
import { send, until } from '../support/http.js';
import { keep, startNode } from '../support/process.js';
import { template } from '../support/templates.js';

export const JSON_TYPE = { 'content-type': 'application/json' };

/** The time limit of a test that starts gateways. Each takes seconds, and longer beside others. */
export const TIMEOUT_MS = 120_000;

/** A DATA_DIR on which the gateway has started once. A first start takes some seconds longer. */
export const usedDataDir = template('gateway', async (folder) => {
  const gateway = await startGateway({ DATA_DIR: await emptyDataDir(folder) });
  gateway.child.kill('SIGTERM');
  expect(await gateway.exited, gateway.stderr).to.equal(0);
});

export async function spawnGateway(env = {}) {
  const own = env.DATA_DIR || env.DATABASE_URL ? undefined : await usedDataDir();
  const gateway = startNode(['examples/gateway/dist/main.js'], {
    env: { PORT: '0', DATA_DIR: own, ...env },
  });
  if (own) gateway.child.once('close', () => rmSync(own, { recursive: true, force: true }));
  return gateway;
}

/** The built gateway in a process of its own, on a free loopback port. */
export async function startGateway(env) {
  const gateway = await spawnGateway(env);
  const [, url, port] = await until(() => {
    expect(gateway.child.exitCode, gateway.stderr).to.equal(null);
    return /listens on (\S+:(\d+))\./.exec(gateway.stderr);
  }, TIMEOUT_MS);
  const linesOf = (reply) =>
    gateway.lines().filter((line) => line.correlationId === reply.headers['x-correlation-id']);
  const isExchange = (line) => line.service === 'gateway' && line.res && !line.direction;
  return Object.assign(gateway, {
    url,
    port: Number(port),
    linesOf,
    exchanges: () => gateway.lines().filter(isExchange),
    /** Waits for the gateway's exchange line of this reply. */
    exchangeOf: (reply) => until(() => linesOf(reply).find(isExchange)),
  });
}

/**
 * One gateway for those tests of a suite that leave it as they found it. The function gives it with
 * an empty `stdout`.
 */
export function sharedGateway() {
  let gateway, stop;
  after(() => stop?.());
  return async (env) => {
    if (gateway === undefined) stop = keep((gateway = await startGateway(env)));
    // The line of one more request follows those of the test before.
    await gateway.exchangeOf(await send(`${gateway.url}/info`));
    return Object.assign(gateway, { stdout: '' });
  };
}
