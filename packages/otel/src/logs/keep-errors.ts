import { isError } from '@koa-lantern/redact/internal';
import { exceptionAttributes } from '../attributes/exception.js';
import { maskValue } from '../attributes/masking.js';
import { SCOPE, type LogProvider } from '../signals.js';

type Emitted = { attributes?: Record<string, unknown> };

/** The SDK drops an attribute that is an Error before any processor sees the record. */
export function keepErrors(provider: LogProvider): void {
  const getLogger = provider.getLogger.bind(provider);
  const wrapped = new WeakSet<object>();
  provider.getLogger = (...args) => {
    const logger = getLogger(...args);
    // Our own records are made of JSON.
    if (args[0] === SCOPE || wrapped.has(logger)) return logger;
    wrapped.add(logger);
    const emit = logger.emit.bind(logger);
    logger.emit = (record) => emit(withExceptions(record));
    return logger;
  };
}

function withExceptions(record: Emitted): Emitted {
  const entries = Object.entries(record.attributes ?? {});
  const first = entries.find(([, value]) => isError(value));
  if (first === undefined) return record;
  const others = entries
    .filter((entry) => entry !== first)
    .map(([key, value]) => [key, isError(value) ? maskValue([], value) : value] as const);
  const exception = exceptionAttributes(maskValue([], first[1]));
  return { ...record, attributes: { ...exception, ...Object.fromEntries(others) } };
}
