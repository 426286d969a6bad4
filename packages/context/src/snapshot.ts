import type { ContextInit } from './ambient.js';
import { currentFrame } from './frame.js';

/** A copy of a context that survives `JSON.stringify`. `runWithContext` restores it. */
export interface ContextSnapshot extends ContextInit {
  requestId: string;
  correlationId: string;
  requestTime?: string;
}

/**
 * Copies the current context and its log fields, to be restored in a worker or a queue's consumer.
 * A field that JSON cannot hold is left out. Returns `undefined` outside any context.
 */
export function captureContext(): ContextSnapshot | undefined {
  const frame = currentFrame();
  if (frame === undefined) return undefined;
  const { requestId, correlationId } = frame.context;
  const snapshot: ContextSnapshot = { ...jsonSafeFields(frame.context), requestId, correlationId };
  const logFields = jsonSafeFields(frame.logFields);
  if (Object.keys(logFields).length > 0) snapshot.logFields = logFields;
  return snapshot;
}

function jsonSafeFields(source: object): Record<string, unknown> {
  const entries: [string, unknown][] = [];
  for (const key of Object.keys(source)) {
    try {
      const json = JSON.stringify(Reflect.get(source, key), bigintAsText) as string | undefined;
      if (json !== undefined) entries.push([key, JSON.parse(json)]);
    } catch {
      // A cycle or a throwing getter costs its own field, not the snapshot.
    }
  }
  return Object.fromEntries(entries);
}

function bigintAsText(_key: string, value: unknown): unknown {
  return typeof value === 'bigint' ? value.toString() : value;
}
