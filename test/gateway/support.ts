import { execFileSync } from 'node:child_process';
import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { until } from '../support/http.js';
import { ROOT, startNode } from '../support/process.js';

export const JSON_TYPE = { 'content-type': 'application/json' };

const MAIN = 'examples/gateway/dist/main.js';
let parent;

/** A DATA_DIR on which the gateway has started once. A first start takes some seconds longer. */
export function usedDataDir() {
  if (parent === undefined) {
    parent = mkdtempSync(join(tmpdir(), 'lantern-data-'));
    process.once('exit', () => rmSync(parent, { recursive: true, force: true }));
    const stopWhenUp = 'data:text/javascript,console.error = () => process.emit("SIGTERM")';
    const env = { PORT: '0', DATA_DIR: join(parent, 'first') };
    execFileSync(process.execPath, ['--import', stopWhenUp, MAIN], {
      cwd: ROOT,
      env,
      timeout: 60_000,
    });
  }
  const copy = mkdtempSync(join(parent, 'copy-'));
  cpSync(join(parent, 'first'), copy, { recursive: true });
  return copy;
}

export function spawnGateway(env = {}) {
  const own = env.DATA_DIR || env.DATABASE_URL ? undefined : usedDataDir();
  const gateway = startNode([MAIN], { env: { PORT: '0', DATA_DIR: own, ...env } });
  if (own) gateway.child.once('close', () => rmSync(own, { recursive: true, force: true }));
  return gateway;
}

/** The built gateway in a process of its own, on a free loopback port. */
export async function startGateway(env) {
  const gateway = spawnGateway(env);
  const [, url, port] = await until(() => /listens on (\S+:(\d+))\./.exec(gateway.stderr), 30_000);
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
