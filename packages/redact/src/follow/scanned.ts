// A request's body is scanned for its secrets before the first line, and logged with the last.
import type { Rules } from '../rules.js';
import type { Passage, TextDetails } from '../text/passage.js';
import { shared, type Memory } from './memory.js';

interface Scanned {
  passage: Passage;
  details: TextDetails;
  declared: Memory['declared'];
}

/** Keeps what learning has found in the context's first body. */
export function keepScanned(passage: Passage, details: TextDetails): void {
  const { memory } = shared;
  // A censor function is not called while learning, so these edits would have the wrong masks.
  if (memory && details.contentType !== undefined && passage.job.rules.hasFixedMask) {
    memory.scanned ??= { passage, details, declared: memory.declared } satisfies Scanned;
  }
}

/** Gives it back, once, if a scan of this text would find the same. */
export function takeScanned(rules: Rules, text: string, given: TextDetails): Passage | undefined {
  const { memory, mode } = shared;
  if (memory?.scanned === undefined || mode !== 'mask') return undefined;
  const { passage, details, declared } = memory.scanned as Scanned;
  const isSame =
    passage.job.rules === rules &&
    declared === memory.declared &&
    details.contentType === given.contentType &&
    details.cut === given.cut &&
    details.path === given.path &&
    passage.text === text;
  if (isSame) memory.scanned = undefined;
  return isSame ? passage : undefined;
}
