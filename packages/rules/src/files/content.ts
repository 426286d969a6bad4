import { open, type FileHandle } from 'node:fs/promises';
import { setupError } from '../faults.js';
import { oncePerFile, type AnyFile } from './any-file.js';

/** The size of a header, and of each step through a file. */
export const CHUNK = 64 * 1024;

/** A file's bytes, wherever they are. */
export interface Content {
  /** The real size, whatever the upload claims. */
  size: number;
  /** The first `CHUNK` bytes. */
  header: Buffer;
  /** Gives fewer bytes where the file ends. */
  read(offset: number, length: number): Promise<Buffer>;
}

/** It opens a file on disk only when first asked. */
interface Source {
  size(): Promise<number>;
  read(start: number, end: number): Promise<Buffer>;
  close?(): Promise<void>;
}

const headerOf = oncePerFile((file) =>
  withSource(file, async (source) => {
    const size = await source.size();
    return { size, header: await source.read(0, Math.min(size, CHUNK)) };
  }),
);

/** Lends the file's content to `use`, and closes what was opened for it. */
export async function withContent<Result>(
  file: AnyFile,
  use: (content: Content) => Promise<Result>,
): Promise<Result> {
  const { size, header } = await headerOf(file);
  return withSource(file, (source) => {
    // A walk over a file's parts makes many small reads close together.
    let window = { start: 0, bytes: header };
    async function read(offset: number, length: number): Promise<Buffer> {
      const end = Math.min(size, offset + length);
      if (offset >= end) return Buffer.alloc(0);
      if (end <= header.length) return header.subarray(offset, end);
      if (offset < window.start || end > window.start + window.bytes.length) {
        const bytes = await source.read(offset, Math.min(size, Math.max(end, offset + CHUNK)));
        window = { start: offset, bytes };
      }
      return window.bytes.subarray(offset - window.start, end - window.start);
    }
    return use({ size, header, read });
  });
}

async function withSource<Result>(
  file: AnyFile,
  use: (source: Source) => Promise<Result>,
): Promise<Result> {
  const source = sourceOf(file);
  try {
    return await use(source);
  } finally {
    await source.close?.();
  }
}

function sourceOf(file: AnyFile): Source {
  if (file instanceof File) {
    return {
      size: async () => file.size,
      read: async (start, end) => Buffer.from(await file.slice(start, end).arrayBuffer()),
    };
  }
  const { buffer, path } = file;
  if (buffer) {
    const bytes = Buffer.from(buffer.buffer, buffer.byteOffset, buffer.byteLength);
    return {
      size: async () => bytes.length,
      read: async (start, end) => bytes.subarray(start, end),
    };
  }
  if (path) return onDisk(path);
  throw setupError(
    'LANTERN_NO_FILE_CONTENT',
    'A rule must read an uploaded file that has neither "path" nor "buffer". Keep uploads on ' +
      'disk or in memory until they are validated.',
  );
}

function onDisk(path: string): Source {
  let handle: FileHandle | undefined;
  const opened = async (): Promise<FileHandle> => (handle ??= await open(path));
  return {
    size: async () => (await (await opened()).stat()).size,
    async read(start, end) {
      const bytes = Buffer.alloc(end - start);
      let filled = 0;
      while (filled < bytes.length) {
        const { bytesRead } = await (
          await opened()
        ).read(bytes, filled, bytes.length - filled, start + filled);
        if (bytesRead === 0) break;
        filled += bytesRead;
      }
      return bytes.subarray(0, filled);
    },
    close: async () => handle?.close(),
  };
}
