import { channel } from 'node:diagnostics_channel';

/** `skipped`: `when` said no. `cancelled`: another enricher's critical failure ended the request. */
export type EnricherOutcome = 'ok' | 'skipped' | 'failed' | 'timeout' | 'cancelled';

/** A message of `runChannel`. It holds nothing that came from the request. */
export interface EnricherRun {
  name: string;
  /** How the last attempt ended. */
  outcome: EnricherOutcome;
  /** All attempts and the waits between them. */
  durationMs: number;
  /** One more than the retries. */
  attempts: number;
  /** How many of the attempts timed out. */
  timeouts: number;
}

export const runChannel = channel('koa-lantern:enricher:run');
