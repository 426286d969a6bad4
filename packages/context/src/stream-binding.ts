import { storage, type BaseFrame } from './storage.js';

const BOUND = Symbol.for('koa-lantern.bound-stream.v1');

interface Source {
  _read?: (size: number) => void;
  _destroy?: (...args: unknown[]) => void;
  [BOUND]?: BaseFrame;
}

/**
 * Makes a Node stream produce its data and clean up inside `frame`. A generator behind it would
 * otherwise run in the context of whoever reads. Anything that is no such stream is left alone.
 */
export function bindStream(body: unknown, frame: BaseFrame): void {
  if (typeof body !== 'object' || body === null) return;
  const source = body as Source;
  if (typeof source._read !== 'function' || !Object.isExtensible(source)) return;
  // A stream that many responses share belongs to no request, and must not pile up wrappers.
  if (BOUND in source) {
    if (source[BOUND] !== frame) source[BOUND] = undefined;
    return;
  }
  Object.defineProperty(source, BOUND, { value: frame, writable: true });
  for (const name of ['_read', '_destroy'] as const) {
    const method = source[name];
    if (typeof method !== 'function') continue;
    const inFrame = function (this: Source, ...args: unknown[]): void {
      storage.run(this[BOUND], Reflect.apply, method, this, args);
    };
    source[name] = inFrame;
  }
}
