import { CommandError } from '../command.js';

/** Each chunk is valid only until the next is asked for. */
export type Chunks = AsyncIterable<Buffer>;

const HEAD_BYTES = 6;
// Deflate expands at most about 1,000 times, which bounds what one step holds.
const GZIP_STEP_BYTES = 16 * 1024;
const UNREADABLE: [magic: RegExp, format: string, fix: string][] = [
  [/^504b0304/, 'a zip archive', 'pipe it in through unzip -p'],
  [/^28b52ffd/, 'compressed with zstd', 'pipe it in through zstdcat'],
  [/^fd377a585a00/, 'compressed with xz', 'pipe it in through xzcat'],
  [/^425a683.3141/, 'compressed with bzip2', 'pipe it in through bzcat'],
  [/^(fffe0000|0000feff)/, 'in UTF-32', 'save it as UTF-8'],
];

/** Gives UTF-8, whatever the first bytes show the source to be. */
export async function* decode(
  chunks: Chunks,
  source: string,
  onCut: () => void,
  mayInflate = true,
): Chunks {
  const [head, all] = await peek(chunks);
  const magic = head.toString('hex', 0, HEAD_BYTES);
  for (const [pattern, format, fix] of UNREADABLE) {
    if (pattern.test(magic)) throw new CommandError(`${source} is ${format}: ${fix}.`);
  }
  if (mayInflate && magic.startsWith('1f8b')) {
    yield* decode(gunzip(all, source, onCut), source, onCut, false);
  } else if (magic.startsWith('00000000')) {
    yield* withoutHole(all);
  } else if (/^(fffe|..00..00)/.test(magic)) {
    yield* transcode(all, 'utf-16le');
  } else if (/^(feff|00..00)/.test(magic)) {
    yield* transcode(all, 'utf-16be');
  } else {
    yield* all;
  }
}

async function peek(chunks: Chunks): Promise<[head: Buffer, all: Chunks]> {
  const iterator = chunks[Symbol.asyncIterator]();
  let head = Buffer.alloc(0);
  // A short line may be all that a live source has for now.
  while (head.length < HEAD_BYTES && head.at(-1) !== 0x0a) {
    const next = await iterator.next();
    if (next.done) break;
    head = Buffer.concat([head, next.value]);
  }
  async function* all(): Chunks {
    yield head;
    yield* { [Symbol.asyncIterator]: () => iterator };
  }
  return [head, all()];
}

async function* transcode(chunks: Chunks, encoding: string): Chunks {
  const decoder = new TextDecoder(encoding);
  for await (const chunk of chunks) yield Buffer.from(decoder.decode(chunk, { stream: true }));
  yield Buffer.from(decoder.decode());
}

/** A writer that does not append leaves zeros up to its old offset when its file is truncated. */
async function* withoutHole(chunks: Chunks): Chunks {
  let isInHole = true;
  for await (const chunk of chunks) {
    const start: number = isInHole ? chunk.findIndex((byte) => byte !== 0) : 0;
    isInHole = start < 0;
    if (!isInHole) yield chunk.subarray(start);
  }
}

/**
 * Reads concatenated gzip files as one. Driven by hand: a piped stream drops what it has buffered
 * when it meets the cut.
 */
async function* gunzip(chunks: Chunks, source: string, onCut: () => void): Chunks {
  const { createGunzip } = await import('node:zlib');
  const stream = createGunzip({ chunkSize: 256 * 1024 });
  const inflated: Buffer[] = [];
  let failure: NodeJS.ErrnoException | undefined;
  let wake = (): void => {};
  stream.on('data', (chunk: Buffer) => inflated.push(chunk));
  stream.on('error', (error) => (failure = error));
  stream.on('close', () => wake());

  async function* step(bytes?: Buffer): Chunks {
    if (stream.destroyed) return;
    await new Promise<void>((resolve) => {
      wake = resolve;
      if (bytes) stream.write(bytes, () => resolve());
      else stream.end();
    });
    yield* inflated.splice(0);
  }

  for await (const chunk of chunks) {
    for (let at = 0; at < chunk.length; at += GZIP_STEP_BYTES) {
      yield* step(chunk.subarray(at, at + GZIP_STEP_BYTES));
    }
    if (stream.destroyed) break;
  }
  yield* step();
  if (failure?.code === 'Z_BUF_ERROR') onCut();
  else if (failure) throw new CommandError(`${source} is a damaged gzip file: ${failure.message}.`);
}
