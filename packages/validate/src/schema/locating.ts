import { invalidSchema } from '@koa-lantern/rules/internal';

const LOCATED = Symbol('located');

/** Adds the place in the schema to the message of what `work` throws. */
export function locating<Result>(location: string, work: () => Result): Result {
  try {
    return work();
  } catch (cause) {
    if (LOCATED in (cause as Error)) throw cause;
    const error = invalidSchema(`At ${location} in the schema: ${(cause as Error).message}`);
    throw Object.defineProperty(error, LOCATED, { value: true });
  }
}
