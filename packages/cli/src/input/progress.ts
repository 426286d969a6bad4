import { formatBytes } from '../terminal/format.js';
import { showStatus } from '../terminal/output.js';
import type { Chunks } from './decode.js';
import type { Source } from './source.js';

const FIRST_MS = 500;
const EVERY_MS = 100;

/** Gives a step for the sources' chunks that tells how far a long read is, by default the user. */
export function createProgress(
  sources: readonly Source[],
  onProgress?: (readBytes: number, totalBytes: number | undefined) => void,
): (chunks: Chunks) => Chunks {
  const total = sources.reduce((sum, { size }) => sum + (size ?? NaN), 0);
  let read = 0;
  let due = performance.now() + FIRST_MS;
  return async function* counted(chunks) {
    for await (const chunk of chunks) {
      read += chunk.length;
      if (!onProgress && performance.now() >= due) {
        due = performance.now() + EVERY_MS;
        const share =
          read <= total ? ` of ${formatBytes(total)}, ${Math.floor((read / total) * 100)}%` : '';
        showStatus(`Read ${formatBytes(read)}${share}`);
      }
      yield chunk;
      onProgress?.(read, Number.isNaN(total) ? undefined : Math.max(total, read));
    }
  };
}
