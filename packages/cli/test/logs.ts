import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ROOT, startNode } from '../../../test/support/process.js';

export const BIN = join(ROOT, 'packages/cli/bin/lantern.js');
export const START = Date.UTC(2026, 2, 14, 9, 30);
export const FOLDER = mkdtempSync(join(tmpdir(), 'lantern-logs-'));
process.once('exit', () => rmSync(FOLDER, { recursive: true, force: true }));

let files = 0;

export const newFolder = () => mkdtempSync(join(FOLDER, 'case-'));

/** Writes text, bytes or a list of lines in the folder where the command runs, and gives the name. */
export function save(content, name = `${++files}.log`) {
  writeFileSync(join(FOLDER, name), Array.isArray(content) ? logOf(content) : content);
  return name;
}

/** Starts the command, for a test that talks to it while it runs. */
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

/** Runs a shell to its end. It gets no proxy from the environment. */
export async function execute(shell, args, { input = '', env, cwd = FOLDER } = {}) {
  const child = spawn(shell, args, { cwd, env: { PATH: process.env.PATH, TZ: 'UTC', ...env } });
  child.stdin.on('error', () => {}).end(input);
  const read = async (stream) => Buffer.concat(await stream.toArray()).toString();
  const [stdout, stderr, [code]] = await Promise.all([
    read(child.stdout),
    read(child.stderr),
    once(child, 'close'),
  ]);
  return { stdout, stderr, code };
}

export const logOf = (lines) =>
  lines.map((line) => `${typeof line === 'string' ? line : JSON.stringify(line)}\n`).join('');

/** A line written `at` milliseconds after START. */
export const line = (at, fields) => ({ level: 30, time: START + at, ...fields });

export const note = (requestId, msg, more = {}) => line(0, { requestId, ...more, msg });

/** The exchange line of a `target` such as `GET /orders/7 /orders/:id`. */
export function exchange(requestId, target, statusCode = 200, { req, res, ...more } = {}) {
  const [method, url, route] = target.split(' ');
  return line(0, {
    level: statusCode >= 500 ? 50 : statusCode >= 400 ? 40 : 30,
    requestId,
    req: { method, url, route, ...req },
    res: { statusCode, ...res },
    responseTime: 3,
    msg: 'request completed',
    ...more,
  });
}

/** An exchange that ran between two times. With a whole URL, it is an outbound call. */
export const timed = (from, to, target, { req, ...fields } = {}) =>
  exchange(fields.requestId, target, 200, {
    ...(target.includes(' http') && { direction: 'outbound' }),
    ...fields,
    req: { headers: {}, ...req },
    time: START + to,
    responseTime: to - from,
  });

/** The rows of a waterfall, without heading, times and bars. */
export const rowsOf = ({ stdout }) =>
  stdout
    .trimEnd()
    .split('\n')
    .slice(1)
    .map((row) => row.slice(32));
