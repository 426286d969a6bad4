// Lines below the logger's level, which wait to see whether their request fails.
import { AsyncResource } from 'node:async_hooks';
import { createSlot, currentFrame, type Frame } from '@koa-lantern/context/internal';
import pino from 'pino';
import { snapshot } from '../capture/snapshot.js';
import { FRAME, STATE, type AnyLogger } from './state.js';

const MAX_LINES = 500;
const MAX_BYTES = 1024 * 1024;

const { setLevelSym, timeSym } = pino.symbols;
const slot = createSlot<HeldLines>('held-lines.v1');

/** The held lines of one request. When it is full, the oldest go. */
export class HeldLines {
  dropped = 0;
  #lines: { write(): void; bytes: number }[] = [];
  #bytes = 0;
  #state: 'holding' | 'writing' | 'dropping' = 'holding';

  constructor(frame: Frame) {
    slot.set(frame, this);
  }

  add(logger: AnyLogger, label: string, args: unknown[], frame: Frame): void {
    if (this.#state === 'dropping') return;
    const { values, bytes } = snapshot([frame.logFields, ...args]);
    const time = (Reflect.get(logger, timeSym) as () => string)();
    const state = logger[STATE];
    // For the span, and for a `mixin` that reads a storage of the app's.
    const scope = new AsyncResource('koa-lantern:held-line');
    function write(): void {
      const view = Object.create(logger) as AnyLogger;
      const asItWas = { ...frame, logFields: values[0] };
      // With no `emit`, the logger's listeners hear of no change of level.
      const own = { [FRAME]: asItWas, [STATE]: state, [timeSym]: () => time, emit: () => false };
      for (const key of Reflect.ownKeys(own))
        Object.defineProperty(view, key, { value: Reflect.get(own, key) });
      view.level = label;
      scope.runInAsyncScope(view[label] as (...given: unknown[]) => void, view, ...values.slice(1));
    }
    if (this.#state === 'writing') return write();
    this.#lines.push({ write, bytes });
    this.#bytes += bytes;
    while (this.#lines.length > MAX_LINES || (this.#bytes > MAX_BYTES && this.#lines.length > 1)) {
      this.#bytes -= this.#lines.shift()!.bytes;
      this.dropped++;
    }
  }

  /** Writes them, and from now on each as it comes: a handler goes on after its client has left. */
  write(): void {
    this.#state = 'writing';
    for (const line of this.#lines.splice(0)) line.write();
  }

  drop(): void {
    this.#state = 'dropping';
    this.#lines = [];
  }
}

/** Where pino puts a function that does nothing, `root` and its children get one that holds the line. */
export function holdLowerLevels(root: AnyLogger): void {
  const setLevel = Reflect.get(root, setLevelSym) as (level: string) => void;
  function setLevelAndHold(this: AnyLogger, level: string): void {
    setLevel.call(this, level);
    replaceIdleMethods(this);
  }
  Reflect.set(root, setLevelSym, setLevelAndHold);
  replaceIdleMethods(root);
}

function replaceIdleMethods(logger: AnyLogger): void {
  if (logger.level === 'silent') return;
  for (const label in logger.levels.values) {
    if (label !== 'silent' && !logger.isLevelEnabled(label)) logger[label] = holderOf(label);
  }
}

function holderOf(label: string): (...args: unknown[]) => void {
  return function hold(this: AnyLogger | undefined, ...args) {
    const frame = this?.[FRAME] ?? currentFrame();
    const held = frame?.exchange && slot.get(frame.exchange.frame);
    if (!held || !this?.[STATE]) return;
    try {
      held.add(this, label, args, frame);
    } catch {
      // Such as a revoked proxy. A log call never throws.
      held.dropped++;
    }
  };
}
