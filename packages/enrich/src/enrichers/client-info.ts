import { wellFormedId } from '@koa-lantern/context/internal';
import { checkOptions, is } from '@koa-lantern/shared';
import type { Enricher } from '../enricher.js';
import { MASKING_CHECKS, redactorOf, type EnricherOptions } from '../masking.js';
import { PRIORITIES } from '../priorities.js';
import { clientHintsOf } from './client-hints.js';
import { createUserAgentParser } from './user-agent.js';

export interface ClientInfoOptions extends EnricherOptions {
  /** How many parsed user agents are kept. Default: 1000. */
  cacheSize?: number;
}

// Wider than an id: apps send versions such as `2.1.0 (417)`.
const VERSION = /^[\w .()+/-]{1,64}$/;

/** Sets `clientInfo`: browser, OS, device, bot, client hints, and the client's id and version. */
export function clientInfo(options: ClientInfoOptions = {}): Enricher {
  checkOptions('clientInfo', options, { cacheSize: is.integer(0, 1_000_000), ...MASKING_CHECKS });
  const { cacheSize = 1000 } = options;
  const redactor = redactorOf(options);
  const mask = (text: string): string => redactor.text(text);
  const parse = createUserAgentParser(cacheSize, redactor);
  return {
    name: 'clientInfo',
    priority: PRIORITIES.clientInfo,
    enrich({ req: { headers } }) {
      const info = parse(headers['user-agent']);
      const hints = clientHintsOf(headers, mask);
      if (hints !== undefined) info.hints = hints;
      const id = wellFormedId(headers['x-client-id']);
      if (id !== undefined) info.id = mask(id);
      const version = headers['x-client-version'];
      if (typeof version === 'string' && VERSION.test(version)) info.version = mask(version);
      return { clientInfo: info };
    },
  };
}
