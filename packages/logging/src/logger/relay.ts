import type { Redactor } from '@koa-lantern/redact';
import type { SerializerFn } from 'pino';
import { METADATA } from '../write/guarded-stream.js';
import { createLogger } from './create-logger.js';
import type { AnyLogger, OwnLogger } from './state.js';

/** A logger of ours that hands its masked lines to `target`, which formats and writes them. */
export function relayTo(target: AnyLogger, redactor: Redactor | undefined): OwnLogger {
  const { labels, values } = target.levels;
  const serializers = {
    ...(Reflect.get(target, Symbol.for('pino.serializers')) as Record<string, SerializerFn>),
  };
  // The serializers run here, before the masks, and the level is checked here too.
  const asIs = Object.keys(serializers).map((key) => [key, (value: unknown) => value] as const);
  const lowest = labels[Math.min(...Object.values(values))];
  const writer = target.child({}, { level: lowest, serializers: Object.fromEntries(asIs) });
  const stream = {
    [METADATA]: true,
    write(this: { lastLevel: number; lastObj: object; lastMsg?: string }): void {
      writer[labels[this.lastLevel]!]!(this.lastObj, this.lastMsg);
    },
  };
  const options = { base: null, level: target.level, customLevels: values, serializers, redactor };
  const logger = createLogger<string>(options, stream);
  target.on('level-change', () => (logger.level = target.level));
  return logger as OwnLogger;
}
