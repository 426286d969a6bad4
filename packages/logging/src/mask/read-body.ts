import type { BodyText } from '@koa-lantern/request';
import { UNREAD, type Recording, type SeenBody } from '../capture/recording.js';
import { decodeText } from './charset.js';
import { inflate, inflateNow, type Inflated } from './inflate.js';

/** A body's start as text, not yet masked. */
export interface ReadBody extends BodyText {
  recording: Recording;
}

/** A body that cannot be logged, and why. */
interface Omitted {
  bodySize?: number;
  bodyOmitted: 'content-type' | 'unread' | 'encoding';
}

export type Reading = ReadBody | Omitted | undefined;

/** Gives a promise only for a compressed body, and not if it is wanted `atOnce`. Never throws. */
export function readBody(seen: SeenBody, atOnce: true): Reading;
export function readBody(seen: SeenBody, atOnce: boolean): Reading | Promise<Reading>;
export function readBody(seen: SeenBody, atOnce: boolean): Reading | Promise<Reading> {
  if (seen === UNREAD) return { bodyOmitted: 'unread' };
  if (seen === undefined || (seen.complete && seen.size === 0)) return undefined;
  if (!seen.logged) return { bodySize: seen.size, bodyOmitted: 'content-type' };
  return readStart(seen, atOnce);
}

/** Like `readBody`, also for a type that is kept and not logged. */
export function peekBody(seen: SeenBody): ReadBody | undefined {
  return typeof seen === 'object' && seen.wanted
    ? textOf(readStart(seen, true) as Reading)
    : undefined;
}

function readStart(seen: Recording, atOnce: boolean): Reading | Promise<Reading> {
  const { start, cut } = seen.finish();
  if (typeof start === 'string' || !seen.coding) return decode(seen, start, cut);
  const decodeInflated = (head: Inflated): Reading =>
    decode(seen, head?.bytes, cut || head?.overflowed === true);
  const given = [start, seen.coding, seen.policy.maxBodyBytes, cut] as const;
  return atOnce ? decodeInflated(inflateNow(...given)) : inflate(...given).then(decodeInflated);
}

export function textOf(reading: Reading): ReadBody | undefined {
  return reading && 'text' in reading ? reading : undefined;
}

function decode(recording: Recording, start: string | Buffer | undefined, cut: boolean): Reading {
  let text = recording.decoded;
  try {
    text ??= typeof start === 'object' ? decodeText(start, recording.contentType, cut) : start;
  } catch {
    // It is left out, like any body that is no text.
  }
  if (text === undefined) return { bodySize: recording.size, bodyOmitted: 'encoding' };
  if (!cut) recording.decoded = text;
  const contentType = recording.rebuilt ? 'application/json' : recording.contentType;
  return { text, contentType, cut, recording };
}
