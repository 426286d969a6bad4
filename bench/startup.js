import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { median, printTable } from './harness.js';

const RUNS = 21;

const PROGRAM = `
  const lap = ((last) => () => -last + (last = performance.now()))(performance.now());
  const [{ default: Koa }] = await Promise.all([import('koa'), import('pino')]);
  const peers = lap();
  const { enrich } = await import('koa-lantern/enrich');
  const { createLogger, httpLogger } = await import('koa-lantern/logging');
  const imports = lap();
  new Koa().use(enrich()).use(httpLogger({ logger: createLogger() }));
  console.log(JSON.stringify({ peers, imports, creation: lap() }));`;

export function run() {
  const cwd = fileURLToPath(new URL('..', import.meta.url));
  const runs = Array.from({ length: RUNS }, () =>
    JSON.parse(execFileSync(process.execPath, ['--input-type=module', '-e', PROGRAM], { cwd })),
  );
  const ms = (step) => median(runs.map((each) => each[step]));
  printTable(`Start-up in ms, median of ${RUNS} processes`, [
    {
      'importing Koa and pino': ms('peers').toFixed(0),
      'then enrich and logging': ms('imports').toFixed(0),
      'creating the middlewares': ms('creation').toFixed(0),
    },
  ]);
}
