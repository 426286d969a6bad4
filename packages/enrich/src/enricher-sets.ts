import { checkOptions } from '@koa-lantern/shared';
import type { Enricher } from './enricher.js';
import { clientInfo } from './enrichers/client-info.js';
import { clientIp } from './enrichers/client-ip.js';
import { httpHeaders } from './enrichers/http-headers.js';
import { correlationId, requestId } from './enrichers/ids.js';
import { machineInformation } from './enrichers/machine-information.js';
import { queryParameters } from './enrichers/query-parameters.js';
import { requestBody } from './enrichers/request-body.js';
import { requestTime } from './enrichers/request-time.js';
import { requestUrl } from './enrichers/request-url.js';
import { userInformation } from './enrichers/user-information.js';
import { MASKING_CHECKS, type EnricherOptions } from './masking.js';

/** The five enrichers that `enrich()` runs unless it is given a list. */
export function defaultEnrichers(options: EnricherOptions = {}): Enricher[] {
  checkOptions('defaultEnrichers', options, MASKING_CHECKS);
  return [requestTime(), requestId(), correlationId(), requestUrl(options), clientIp()];
}

/**
 * All eleven built-in enrichers. To give one of them options, list it again.
 *
 * @example
 * enrich({ enrichers: [...allEnrichers(), clientIp({ trustProxy: '10.0.0.0/8' })] });
 */
export function allEnrichers(options: EnricherOptions = {}): Enricher[] {
  checkOptions('allEnrichers', options, MASKING_CHECKS);
  return [
    requestTime(),
    requestId(),
    correlationId(),
    requestUrl(options),
    requestBody(),
    clientIp(),
    clientInfo(options),
    userInformation(options),
    machineInformation(),
    httpHeaders(options),
    queryParameters(options),
  ];
}
