import { runWithContext } from './ambient.js';
import { currentFrame, runInFrame, type Frame } from './frame.js';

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
