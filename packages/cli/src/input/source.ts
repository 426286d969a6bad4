import { constants, fstatSync } from 'node:fs';
import { access, open, stat, type FileHandle } from 'node:fs/promises';
import { getSystemErrorMap } from 'node:util';
import { CommandError } from '../command.js';
import type { Chunks } from './decode.js';

export const CHUNK_BYTES = 512 * 1024;

export interface Source {
  name: string;
  /** Absent for standard input. */
  path: string | undefined;
  /** Absent for a pipe. */
  size: number | undefined;
}

/** Checks all the files before any is read. No file, or `-`, is standard input. */
export async function findSources(files: readonly string[]): Promise<Source[]> {
  if (files.length === 0 && process.stdin.isTTY) {
    throw new CommandError('Name a log file or pipe a log in; see lantern --help.');
  }
  const sources: Source[] = [];
  for (const file of files.length > 0 ? new Set(files) : ['-']) {
    const path = file === '-' ? undefined : file;
    const name = path ?? 'standard input';
    try {
      const stats = path === undefined ? fstatSync(0) : await stat(path);
      if (stats.isDirectory()) throw new CommandError(`Cannot read ${name}: it is a directory.`);
      if (path !== undefined) await access(path, constants.R_OK);
      sources.push({ name, path, size: stats.isFile() ? stats.size : undefined });
    } catch (error) {
      throw unreadable(name, error);
    }
  }
  return sources;
}

/** Puts a system's error in words, and leaves any other as it is. */
export function unreadable(name: string, error: unknown): unknown {
  const { errno } = error as NodeJS.ErrnoException;
  const reason = errno === undefined ? undefined : getSystemErrorMap().get(errno)?.[1];
  return reason ? new CommandError(`Cannot read ${name}: ${reason}.`) : error;
}

export async function* chunksOf({ path }: Source, chunkBytes = CHUNK_BYTES): Chunks {
  if (path === undefined) {
    yield* process.stdin as Chunks;
    return;
  }
  const file = await open(path);
  try {
    yield* readToEnd(file, Buffer.allocUnsafe(chunkBytes));
  } finally {
    await file.close();
  }
}

async function* readToEnd(file: FileHandle, buffer: Buffer): Chunks {
  for (;;) {
    const { bytesRead } = await file.read(buffer, 0, buffer.length, null);
    if (bytesRead === 0) return;
    yield buffer.subarray(0, bytesRead);
  }
}

export async function isGzipFile(path: string): Promise<boolean> {
  const file = await open(path);
  try {
    const { buffer } = await file.read(Buffer.alloc(2), 0, 2, 0);
    return buffer.toString('hex') === '1f8b';
  } finally {
    await file.close();
  }
}
