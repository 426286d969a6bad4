import type { LogFields } from '@koa-lantern/context';
import { currentFrame } from '@koa-lantern/context/internal';
import type { Redactor } from '@koa-lantern/redact';
import { followAgain } from '@koa-lantern/redact/internal';
import type { LoggerOptions } from '../logger/options.js';
import { FRAME, STATE, type OwnLogger } from '../logger/state.js';
import { addMasked, asFields, learnFrom } from '../mask/fields.js';
import { addContextFields, addedFields, addTraceFields, compileHeaders } from './context-fields.js';

export type Composer = (given: object, level: number, logger?: OwnLogger) => LogFields;

const OMITTED = { fieldsOmitted: 'redaction-failed' };

/** The logger whose method is running, which early versions of pino 8 do not give to a `mixin`. */
export const calling: { logger?: OwnLogger } = {};

/**
 * Gives the function that makes all fields of one line, each key once. It calls the user's `mixin`,
 * formatter and serializers in pino's order, so that the masking can come after them.
 */
export function createComposer(
  options: LoggerOptions<string>,
  base: LogFields,
  redactor: Redactor,
): Composer {
  const { mixin, nestedKey, messageKey } = options;
  const merge = options.mixinMergeStrategy ?? ((given, mixed) => Object.assign(mixed, given));
  const addHeaders = compileHeaders(options.headers, redactor);

  function ownFields(given: object, level: number, logger: OwnLogger): LogFields | undefined {
    const state = logger[STATE];
    try {
      let fields = asFields(given);
      // A copy, so that a mixin which returns one object for all lines carries nothing over.
      if (mixin) fields = merge(fields, { ...mixin(fields, level, logger) });
      if (state.formatLog) fields = state.formatLog({ ...fields });
      return addMasked({}, fields, state);
    } catch {
      // The code that failed may be what takes a secret out.
      return undefined;
    }
  }

  return (given, level, logger = calling.logger!) => {
    const state = logger[STATE];
    // Not a spread, whose result V8 makes slow to add to.
    const line = Object.assign({}, base);
    const frame = logger[FRAME] ?? currentFrame();
    const added = frame && addedFields(frame, messageKey);
    if (added !== undefined) learnFrom(added, redactor);
    // First, since the standing fields may repeat a secret that these give away.
    const own = ownFields(given, level, logger);
    try {
      if (frame !== undefined) addContextFields(line, frame, redactor);
      addTraceFields(line, frame);
      if (frame !== undefined) addHeaders?.(line, frame);
      if (added !== undefined) addMasked(line, added, state);
      if (state.bindings !== undefined) Object.assign(line, followAgain(redactor, state.bindings));

      if (own === undefined) return Object.assign(line, OMITTED);
      if (!nestedKey) Object.assign(line, own);
      else if (Object.keys(own).length > 0) line[nestedKey] = own;
      state.amend?.(line, nestedKey ? own : line, given as LogFields, frame);
      return line;
    } catch {
      return Object.assign(line, OMITTED);
    }
  };
}
