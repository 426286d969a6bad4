import { open, stat, type FileHandle } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Chunks } from './decode.js';

const POLL_MS = 100;
// A writer keeps its renamed file until it is told to reopen.
const QUIET_POLLS = 3;
const TAIL_BYTES = 1024;

export interface Following {
  chunkBytes: number;
  /** Awaited each time that all of the file has been given. */
  onEnd(): Promise<void>;
  isStopped(): boolean;
}

/** Gives the contents that a path has one after another: each rotation starts a new one. */
export async function* follow(path: string, following: Following): AsyncIterable<Chunks> {
  const buffer = Buffer.allocUnsafe(following.chunkBytes);
  for (;;) {
    const file = await openWhenThere(path, following);
    if (!file) return;
    try {
      yield untilRotated(path, file, buffer, following);
    } finally {
      await file.close();
    }
  }
}

async function openWhenThere(path: string, following: Following): Promise<FileHandle | undefined> {
  while (!following.isStopped()) {
    try {
      return await open(path);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error;
      await following.onEnd();
      await sleep(POLL_MS);
    }
  }
  return undefined;
}

async function* untilRotated(
  path: string,
  file: FileHandle,
  buffer: Buffer,
  following: Following,
): Chunks {
  const { ino, dev } = await file.stat({ bigint: true });
  let position = 0;
  let tail = Buffer.alloc(0);
  let quietPolls = 0;
  while (!following.isStopped()) {
    // The last bytes are read again: a truncated file may have outgrown its old size by now.
    const { bytesRead } = await file.read(buffer, 0, buffer.length, position - tail.length);
    if (bytesRead < tail.length || !tail.equals(buffer.subarray(0, tail.length))) return;
    if (bytesRead > tail.length) {
      const fresh = buffer.subarray(tail.length, bytesRead);
      position += fresh.length;
      tail = Buffer.from(buffer.subarray(Math.max(0, bytesRead - TAIL_BYTES), bytesRead));
      quietPolls = 0;
      yield fresh;
      continue;
    }
    await following.onEnd();
    const now = await stat(path, { bigint: true }).catch(() => undefined);
    const isReplaced = now !== undefined && now.size > 0 && (now.ino !== ino || now.dev !== dev);
    if (isReplaced && ++quietPolls > QUIET_POLLS) return;
    await sleep(POLL_MS);
  }
}
