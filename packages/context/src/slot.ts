import { runWithContext } from './ambient.js';
import { currentFrame, type Frame } from './frame.js';
import { runInFrame } from './storage.js';

/** An ambient value that travels with the context but is no part of it, such as the awilix scope. */
export interface Slot<T> {
  get(frame?: Frame): T | undefined;
  /** Sets the value for all code that runs in `frame`, from now on. */
  set(frame: Frame, value: T): void;
  /** Runs `work` with another value and the same context. Opens a context if there is none. */
  run<Result>(value: T, work: () => Result): Result;
}

/** Slots of the same name are the same slot, also across two installed copies. */
export function createSlot<T>(name: string): Slot<T> {
  const key = Symbol.for(`koa-lantern.slot.${name}`);

  function run<Result>(value: T, work: () => Result): Result {
    const frame = currentFrame();
    if (frame === undefined) return runWithContext(() => run(value, work));
    return runInFrame({ ...frame, slots: { ...frame.slots, [key]: value } }, work);
  }

  return {
    get: (frame = currentFrame()) => frame?.slots?.[key] as T | undefined,
    set(frame, value) {
      (frame.slots ??= {})[key] = value;
    },
    run,
  };
}

/**
 * Names the slot of the ambient awilix scope, for packages that read it and must work without
 * awilix. Two installed copies share it, so raise the version when scope's Lease loses a member.
 */
export const SCOPE_SLOT = 'scope.v1';

/** The trace of a request, which its tasks take along. Only @koa-lantern/otel knows its shape. */
export const traceSlot = createSlot<unknown>('trace.v1');
