import { channel } from 'node:diagnostics_channel';
import { currentFrame, type Frame } from '@koa-lantern/context/internal';
import type { Redactor } from '@koa-lantern/redact';
import { FRAME, STATE, type OwnLogger } from '../logger/state.js';

/** Gets each line of every `createLogger`, as the destination does: after all masks and hooks. */
export const LINE_CHANNEL = 'koa-lantern:log:line';
export const lineChannel = channel(LINE_CHANNEL);

/** The keys that pino's options can rename. */
export interface LineKeys {
  messageKey: string;
  errorKey: string;
  nestedKey?: string;
}

export interface WrittenLine {
  line: string;
  keys: LineKeys;
  /** Given apart from the line, where a formatter may have changed it. */
  level: number;
  label: string | undefined;
  /** What has masked it. */
  redactor: Redactor;
  frame: Frame | undefined;
}

export function publishLine(line: string, keys: LineKeys, level: number, logger: OwnLogger): void {
  lineChannel.publish({
    line,
    keys,
    level,
    label: logger.levels.labels[level],
    redactor: logger[STATE].redactor,
    frame: logger[FRAME] ?? currentFrame(),
  } satisfies WrittenLine);
}
