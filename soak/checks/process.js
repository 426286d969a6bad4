// What the probe's samples must show.

const HEAP_TOLERANCE = 0.1;
const FOLDER_TOLERANCE = 0.2;

export const megabytes = (bytes) => `${(bytes / 2 ** 20).toFixed(1)} MB`;

/** `atLeast` scopes are known to have been used, so a probe that sees none does not pass. */
export function scopeFaults({ made, disposed, disposedAgain }, atLeast) {
  return [
    made < atLeast && `the probe saw ${made} scopes, but at least ${atLeast} were used`,
    made !== disposed && `${made} scopes were made, and ${disposed} disposed`,
    disposedAgain > 0 && `${disposedAgain} scopes were disposed again`,
  ].filter(Boolean);
}

/** A heap that shrank counts too: a baseline that was too high would hide a leak. */
export function heapFaults(baseline, end) {
  if (Math.abs(end - baseline) <= baseline * HEAP_TOLERANCE) return [];
  return [`the heap went from ${megabytes(baseline)} to ${megabytes(end)}`];
}

/** Without upkeep, the second half adds as much as both halves write: once in the table, once in the log. */
export function folderFaults({ first, second, written }) {
  if (second - first <= written * FOLDER_TOLERANCE) return [];
  return [`the folder went from ${megabytes(first)} to ${megabytes(second)}`];
}
