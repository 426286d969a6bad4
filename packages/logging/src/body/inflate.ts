import type { Transform } from 'node:stream';
import zlib from 'node:zlib';
import { Head } from './head.js';

/** A brotli decoder can take 16 MB, and each one takes a turn on Node's four worker threads. */
const MAX_RUNNING = 2;
const MAX_WAITING = 1000;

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
): Promise<Head | undefined> {
  if (running < MAX_RUNNING) running++;
  else if (waiting.length < MAX_WAITING) await new Promise<void>((start) => waiting.push(start));
  else return undefined;
  try {
    const decoder = decoderFor(coding, bytes, cut);
    return decoder && (await readHead(decoder, bytes, new Head(limit)));
  } catch {
    return undefined;
  } finally {
    const next = waiting.shift();
    if (next === undefined) running--;
    else next();
  }
}

function decoderFor(coding: string, bytes: Buffer, cut: boolean): Transform | undefined {
  const { BROTLI_OPERATION_FLUSH, Z_SYNC_FLUSH } = zlib.constants;
  if (coding === 'br') {
    return zlib.createBrotliDecompress(cut ? { finishFlush: BROTLI_OPERATION_FLUSH } : {});
  }
  const options = cut ? { finishFlush: Z_SYNC_FLUSH } : {};
  if (coding === 'gzip' || coding === 'x-gzip') return zlib.createGunzip(options);
  if (coding !== 'deflate') return undefined;
  // Some clients send `deflate` without the zlib header that it should have.
  const hasHeader = (bytes[0]! & 0x0f) === 8 && (bytes[0]! * 256 + (bytes[1] ?? 0)) % 31 === 0;
  return hasHeader ? zlib.createInflate(options) : zlib.createInflateRaw(options);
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
