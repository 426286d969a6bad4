import { hostname } from 'node:os';
import type { Enricher, Enrichment } from '../enricher.js';
import { PRIORITIES } from '../priorities.js';

/** Sets `machineInformation`: one frozen object, read at creation, that all requests share. */
export function machineInformation(): Enricher {
  const fields: Enrichment = {
    machineInformation: Object.freeze({
      hostname: hostname(),
      pid: process.pid,
      platform: process.platform,
      arch: process.arch,
      nodeVersion: process.versions.node,
    }),
  };
  return {
    name: 'machineInformation',
    priority: PRIORITIES.machineInformation,
    enrich: () => fields,
  };
}
