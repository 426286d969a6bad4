import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ROOT } from '../../../../test/support/process.js';

export const BIN = join(ROOT, 'packages/cli/bin/lantern.js');
export const T0 = Date.UTC(2026, 2, 14, 9);

let parent;

export function newFolder() {
  if (parent === undefined) {
    parent = mkdtempSync(join(tmpdir(), 'lantern-test-'));
    process.once('exit', () => rmSync(parent, { recursive: true, force: true }));
  }
  return mkdtempSync(join(parent, 'case-'));
}

export const asLog = (lines) =>
  lines.map((line) => `${typeof line === 'string' ? line : JSON.stringify(line)}\n`).join('');

export function logFile(lines, name = 'app.log') {
  const path = join(newFolder(), name);
  writeFileSync(path, Array.isArray(lines) ? asLog(lines) : lines);
  return path;
}

/** Runs a program to its end. It gets no proxy and no colour from the environment. */
export async function execute(program, args, { input = '', env, cwd } = {}) {
  const child = spawn(program, args, { cwd, env: { PATH: process.env.PATH, TZ: 'UTC', ...env } });
  child.stdin.on('error', () => {}).end(input);
  const read = async (stream) => Buffer.concat(await stream.toArray()).toString();
  const [stdout, stderr, [code]] = await Promise.all([
    read(child.stdout),
    read(child.stderr),
    once(child, 'close'),
  ]);
  return { stdout, stderr, code };
}

export const lantern = (args, options) => execute(process.execPath, [BIN, ...args], options);

/** A line written `at` milliseconds after T0. */
export const line = (at, fields) => ({ level: 30, time: T0 + at, ...fields });

/** The exchange line of `GET /path`, from `start` to `end`. */
export function exchange(start, end, request, { req, res, ...fields } = {}) {
  const [method, url] = request.split(' ');
  return line(end, {
    ...fields,
    req: { method, url, headers: {}, ...req },
    res: { statusCode: 200, ...res },
    ...(url.startsWith('http') && { direction: 'outbound' }),
    responseTime: end - start,
    msg: 'request completed',
  });
}

/** The rows of a waterfall, without heading, times and bars. */
export const rowsOf = ({ stdout }) =>
  stdout
    .trimEnd()
    .split('\n')
    .slice(1)
    .map((row) => row.slice(32));
