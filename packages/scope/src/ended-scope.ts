import { lanternError } from '@koa-lantern/shared';
import type { Name } from './singleton-guard.js';

export function scopeEnded(action: string): Error {
  return lanternError(
    'LANTERN_SCOPE_ENDED',
    `Cannot ${action}: this scope has ended and its services are disposed. For work that outlives ` +
      'its request, use runLater(task), or runInScope(container, work) for a fresh scope now.',
  );
}

export function refuse(name: Name): never {
  throw scopeEnded(`resolve "${String(name)}"`);
}
