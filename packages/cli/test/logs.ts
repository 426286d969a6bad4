import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ROOT, startNode } from '../../../test/support/process.js';

export const BIN = join(ROOT, 'packages/cli/bin/lantern.js');
export const START = Date.UTC(2026, 2, 14, 9, 30);
export const FOLDER = mkdtempSync(join(tmpdir(), 'lantern-logs-'));
process.once('exit', () => rmSync(FOLDER, { recursive: true, force: true }));

let files = 0;

/** Writes a file in the folder where the command runs, and gives its name. */
export function save(content, name = `${++files}.log`) {
  writeFileSync(join(FOLDER, name), content);
  return name;
}

export function start(args, env = {}) {
  const started = startNode([BIN, ...args], { cwd: FOLDER, env: { TZ: 'UTC', ...env } });
  // The command may end before it has read its input.
  started.child.stdin.on('error', () => {});
  return started;
}

export async function lantern(args, input = '', env = {}) {
  const started = start(args, env);
  started.child.stdin.end(input);
  const code = await started.exited;
  return { code, stdout: started.stdout, stderr: started.stderr };
}

export const logOf = (lines) =>
  lines.map((line) => `${typeof line === 'string' ? line : JSON.stringify(line)}\n`).join('');

export const note = (requestId, msg, more = {}) => ({
  level: 30,
  time: START,
  requestId,
  ...more,
  msg,
});

export function exchange(requestId, target, statusCode = 200, { req, res, ...more } = {}) {
  const [method, url, route] = target.split(' ');
  return {
    level: statusCode >= 500 ? 50 : statusCode >= 400 ? 40 : 30,
    time: START,
    requestId,
    req: { method, url, route, ...req },
    res: { statusCode, ...res },
    responseTime: 3,
    msg: 'request completed',
    ...more,
  };
}
