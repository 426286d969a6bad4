import type { Transform } from 'node:stream';
import zlib from 'node:zlib';
import { Head } from '../capture/head.js';

/** A brotli decoder can take 16 MB, and each one takes a turn on Node's four worker threads. */
const MAX_RUNNING = 2;
const MAX_WAITING = 1000;
/** How far past the limit a synchronous call may inflate, since it cannot stop and keep its output. */
const SLACK_BYTES = 2 * 1024 * 1024;

/** The start of a body, and whether there is more. */
export type Inflated = Pick<Head, 'bytes' | 'overflowed'> | undefined;

const waiting: (() => void)[] = [];
let running = 0;

/**
 * Inflates `bytes` no further than `limit`. Gives `undefined` for an unknown coding, for faulty
 * data, and when too many bodies are waiting. Never rejects.
 */
export async function inflate(
  bytes: Buffer,
  coding: string,
  limit: number,
  cut: boolean,
): Promise<Inflated> {
  if (running < MAX_RUNNING) running++;
  else if (waiting.length < MAX_WAITING) await new Promise<void>((start) => waiting.push(start));
  else return undefined;
  try {
    const format = formatOf(coding, bytes);
    const decoder = format && zlib[`create${format}`](optionsFor(coding, cut));
    return decoder && (await readHead(decoder, bytes, new Head(limit)));
  } catch {
    return undefined;
  } finally {
    const next = waiting.shift();
    if (next === undefined) running--;
    else next();
  }
}

/** Like `inflate`, for a line that cannot wait. Of a body that grows too much, it tries less. */
export function inflateNow(bytes: Buffer, coding: string, limit: number, cut: boolean): Inflated {
  const format = formatOf(coding, bytes);
  for (let end = bytes.length; format !== undefined; end >>= 3) {
    const isPart = end < bytes.length;
    const options = { ...optionsFor(coding, cut || isPart), maxOutputLength: limit + SLACK_BYTES };
    try {
      const all = zlib[SYNC[format]](bytes.subarray(0, end), options);
      return { bytes: all.subarray(0, limit), overflowed: isPart || all.length > limit };
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ERR_BUFFER_TOO_LARGE') break;
    }
  }
  return undefined;
}

const SYNC = {
  BrotliDecompress: 'brotliDecompressSync',
  Gunzip: 'gunzipSync',
  Inflate: 'inflateSync',
  InflateRaw: 'inflateRawSync',
} as const;

function optionsFor(coding: string, cut: boolean): { finishFlush?: number } {
  const { BROTLI_OPERATION_FLUSH, Z_SYNC_FLUSH } = zlib.constants;
  return cut ? { finishFlush: coding === 'br' ? BROTLI_OPERATION_FLUSH : Z_SYNC_FLUSH } : {};
}

function formatOf(coding: string, bytes: Buffer): keyof typeof SYNC | undefined {
  if (coding === 'br') return 'BrotliDecompress';
  if (coding === 'gzip' || coding === 'x-gzip') return 'Gunzip';
  if (coding !== 'deflate') return undefined;
  // Some clients send `deflate` without the zlib header that it should have.
  const hasHeader = (bytes[0]! & 0x0f) === 8 && (bytes[0]! * 256 + (bytes[1] ?? 0)) % 31 === 0;
  return hasHeader ? 'Inflate' : 'InflateRaw';
}

function readHead(decoder: Transform, bytes: Buffer, head: Head): Promise<Head> {
  return new Promise((resolve, reject) => {
    decoder.on('data', (chunk: Buffer) => {
      head.add(chunk);
      if (head.overflowed) decoder.destroy();
    });
    decoder.on('error', reject);
    decoder.on('close', () => resolve(head));
    decoder.end(bytes);
  });
}
