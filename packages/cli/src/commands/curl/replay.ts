/** The masks of our censors, and of pino's `redact`. */
export const MASK = /\[redacted|\*{4}/i;

/** What goes on the wire. Every text holds bytes, as Latin-1. */
export interface Replay {
  method: string;
  target: string;
  /** Names are as logged. */
  headers: [name: string, value: string][];
  body: string | undefined;
  /** Sentences on how it differs from the request that was logged. */
  notes: string[];
}

export function getHeader({ headers }: Replay, name: string): string | undefined {
  return headers.find(([each]) => each.toLowerCase() === name)?.[1];
}

/** Changes a header where it stands, or with no `value` removes it. It adds none. */
export function changeHeader(replay: Replay, name: string, value?: string): void {
  replay.headers = replay.headers.flatMap((header): Replay['headers'] => {
    if (header[0].toLowerCase() !== name) return [header];
    return value === undefined ? [] : [[header[0], value]];
  });
}
