// A private PostgreSQL server on loopback. As a command, it runs another with TEST_DATABASE_URL set.
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { freePort } from './ports.js';

const DEBIAN = '/usr/lib/postgresql';

/** Debian keeps the server's programs off the PATH. */
function program(name) {
  const newest = existsSync(DEBIAN) && readdirSync(DEBIAN).sort((a, b) => b - a)[0];
  return newest ? join(DEBIAN, newest, 'bin', name) : name;
}

/** The server refuses to run as root. */
function account() {
  if (process.getuid?.() !== 0) return {};
  const [uid, gid] = ['-u', '-g'].map((flag) => Number(execFileSync('id', [flag, 'postgres'])));
  return { uid, gid };
}

/** Without `fsync`, the data outlives a crash of the server, though not one of the machine. */
export async function startPostgres({ fsync = true } = {}) {
  const user = account();
  const folder = mkdtempSync(join(tmpdir(), 'lantern-postgres-'));
  const password = randomBytes(12).toString('hex');
  writeFileSync(join(folder, 'password'), password);
  if (user.uid) chownSync(folder, user.uid, user.gid);
  const options = { ...user, cwd: folder, stdio: 'ignore' };
  const setUp = ['-D', 'data', '-U', 'lantern', '--pwfile=password', '-A', 'scram-sha-256', '-N'];
  execFileSync(program('initdb'), [...setUp, '-E', 'UTF8', '--locale=C.UTF-8'], options);

  const port = String(await freePort());
  let server;

  async function start() {
    const address = ['-h', '127.0.0.1', '-p', port];
    const settings = ['-k', '', '-c', `fsync=${fsync}`];
    server = spawn(program('postgres'), ['-D', 'data', ...address, ...settings], options);
    for (let tries = 0; spawnSync(program('pg_isready'), address).status !== 0; tries++) {
      if (tries === 300 || server.exitCode !== null) throw new Error('PostgreSQL did not start.');
      await sleep(100);
    }
  }

  /** SIGQUIT is as a crash: no checkpoint, and every connection is cut. */
  async function halt() {
    if (server.exitCode === null && server.kill('SIGQUIT')) await once(server, 'exit');
  }

  await start();
  return {
    url: `postgres://lantern:${password}@127.0.0.1:${port}/postgres`,
    restart: () => halt().then(start),
    stop: () => halt().then(() => rmSync(folder, { recursive: true, force: true })),
  };
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const [command, ...args] = process.argv.slice(2);
  const { url, stop } = await startPostgres({ fsync: false });
  const child = spawn(command, args, {
    stdio: 'inherit',
    env: { ...process.env, TEST_DATABASE_URL: url },
  });
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => child.kill(signal));
  const [code] = await once(child, 'exit').finally(stop);
  process.exitCode = code ?? 1;
}
