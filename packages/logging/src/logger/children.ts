import type { LogFields } from '@koa-lantern/context';
import { currentFrame } from '@koa-lantern/context/internal';
import type { Bindings, ChildLoggerOptions, LoggerOptions, SerializerFn } from 'pino';
import { addMasked, knowing, type Serializers } from '../mask/fields.js';
import { FRAME, STATE, type OwnLogger, type State } from './state.js';

type PinoRedact = LoggerOptions['redact'];

/** pino leaves these out of a child's bindings. */
const NOT_BINDINGS = ['level', 'serializers', 'formatters', 'customLevels'];

/** Replaces the three methods that deal in bindings. Children inherit them. */
export function keepBindings(
  root: OwnLogger,
  base: LogFields,
  options: LoggerOptions<string>,
): void {
  const pinoChild = root.child as (bindings: Bindings, options?: object) => OwnLogger;

  function child(this: OwnLogger, given: Bindings, extras?: ChildLoggerOptions<string>): OwnLogger {
    const state = { ...this[STATE] };
    let forPino: ChildLoggerOptions<string> | undefined;
    if (extras) {
      const { serializers, formatters, redact, ...others } = extras;
      forPino = others;
      state.serializers = { ...state.serializers, ...forFields(serializers, options) };
      state.formatLog = formatters?.log ?? state.formatLog;
      state.distrustful ||= state.formatLog !== undefined;
      state.callsUser ||= state.distrustful;
      if (formatters?.level) forPino.formatters = { level: formatters.level };
      if (redact) forPino.redact = state.redact = addPaths(state.redact, redact, options.nestedKey);
    }
    const logger = pinoChild.call(this, given && {}, forPino);
    logger[STATE] = bind(this, state, extras?.formatters?.bindings?.(given) ?? given);
    options.onChild?.(logger);
    return logger;
  }

  function setBindings(this: OwnLogger, given: Bindings): void {
    this[STATE] = bind(this, this[STATE], given);
  }

  function bindings(this: OwnLogger): Bindings {
    const all = { ...base, ...this[STATE].bindings };
    delete all.pid;
    delete all.hostname;
    return structuredClone(all);
  }

  Object.assign(root, { child, setBindings, bindings });
}

function bind(logger: OwnLogger, state: State, given: Bindings): State {
  const bindings = knowing(logger[FRAME] ?? currentFrame(), state.redactor, () =>
    addMasked({ ...state.bindings }, given, state),
  );
  for (const key of NOT_BINDINGS) if (key in bindings) delete bindings[key];
  return { ...state, bindings };
}

/** The serializers by the key that they apply to. The one for the message runs elsewhere. */
export function forFields(
  given: Record<string, SerializerFn> | undefined,
  { errorKey = 'err', messageKey = 'msg' }: LoggerOptions<string>,
): Serializers {
  const serializers = { ...(given?.err && { [errorKey]: given.err }), ...given };
  delete serializers[messageKey];
  return serializers;
}

/** pino's `redact` paths, for lines on which the bindings are fields and we do the nesting. */
export function addPaths(earlier: PinoRedact, more: PinoRedact, nestedKey?: string): PinoRedact {
  if (!more) return earlier;
  const [first, second] = [earlier ?? [], more].map((each) =>
    Array.isArray(each) ? { paths: each } : each,
  );
  const nested = nestedKey
    ? second!.paths.map((path) => `["${nestedKey}"]${path.startsWith('[') ? '' : '.'}${path}`)
    : [];
  return { ...first, ...second, paths: [...first!.paths, ...second!.paths, ...nested] };
}
