import type { Enricher } from '../enricher.js';
import { PRIORITIES } from '../priorities.js';

/** Sets `requestTime`, the moment at which the request reached `enrich()`. */
export function requestTime(): Enricher {
  return {
    name: 'requestTime',
    priority: PRIORITIES.requestTime,
    enrich: () => ({ requestTime: new Date() }),
  };
}
