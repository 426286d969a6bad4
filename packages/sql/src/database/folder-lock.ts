// A listening socket is a lock that the system frees however its process ends. Node has no flock.
// A lock file would need a process id, which means nothing in another container, or a heartbeat,
// which stops while PGlite works.
import { createHash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readdirSync, realpathSync, rmSync, symlinkSync } from 'node:fs';
import { connect, createServer, type Server } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

type Unlock = () => void;

const TRIES = 4;

/** Gives `undefined` if another holds the lock. */
export async function lockFolder(root: string): Promise<Unlock | undefined> {
  if (process.platform === 'win32') return lockByPipe(root);
  const locks = join(root, 'locks');
  mkdirSync(locks, { recursive: true });
  // A socket's path may have about 100 characters.
  const shortcut = mkdtempSync(join(tmpdir(), 'l-'));
  try {
    symlinkSync(locks, join(shortcut, 'l'));
    for (let tries = 1; ; tries++) {
      const unlock = await tryLock(locks, join(shortcut, 'l'));
      if (unlock !== undefined || tries === TRIES) return unlock;
      // Two that start together see each other, and both give way.
      await sleep(Math.random() * 100);
    }
  } finally {
    rmSync(shortcut, { recursive: true });
  }
}

/** Each listens first and then looks for others, so that of any two, at least one sees the other. */
async function tryLock(locks: string, shortPath: string): Promise<Unlock | undefined> {
  const own = randomBytes(6).toString('hex');
  const server = await listen(join(shortPath, own));
  const unlock = (): void => {
    server.close();
    rmSync(join(locks, own), { force: true });
  };
  for (const name of readdirSync(locks).filter((each) => each !== own)) {
    if (await isListening(join(shortPath, name))) return void unlock();
    rmSync(join(locks, name), { force: true });
  }
  // Another has taken ours for a dead one, just before we listened.
  return readdirSync(locks).includes(own) ? unlock : void unlock();
}

async function lockByPipe(root: string): Promise<Unlock | undefined> {
  const name = createHash('sha256').update(realpathSync.native(root)).digest('hex');
  try {
    const server = await listen(`\\\\.\\pipe\\koa-lantern-${name}`);
    return () => void server.close();
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EADDRINUSE') return undefined;
    throw error;
  }
}

async function listen(path: string): Promise<Server> {
  const server = createServer((socket) => socket.destroy()).unref();
  // Or the workers of a cluster would share it.
  await once(server.listen({ path, exclusive: true }), 'listening');
  return server;
}

async function isListening(path: string): Promise<boolean> {
  const socket = connect(path);
  try {
    await once(socket, 'connect');
    return true;
  } catch (error) {
    return !['ECONNREFUSED', 'ENOENT', 'ENOTSOCK'].includes((error as NodeJS.ErrnoException).code!);
  } finally {
    socket.destroy();
  }
}
