import { createSlot } from '@koa-lantern/context/internal';
import { onUnitSettled } from '@koa-lantern/scope/internal';
import type { Row } from './rows.js';

/** The turn of the job whose handler is running. */
export interface OwnTurn {
  readonly row: Row;
  /** The handler has cancelled or replaced its own job. Its writes commit together with that. */
  endedItself: boolean;
}

export const ownTurn = createSlot<OwnTurn>('job.v1');

/** Called with the locked row of a job whose turn is being ended. */
export function noteEndOfTurn({ triggerId }: Row): void {
  const turn = ownTurn.get();
  if (turn?.row.triggerId !== triggerId) return;
  turn.endedItself = true;
  // A savepoint that fails gives the row's lock up, and another may then end the turn.
  onUnitSettled((committed) => (turn.endedItself &&= committed));
}
