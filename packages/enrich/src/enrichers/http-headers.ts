import { checkOptions, is } from '@koa-lantern/shared';
import type { Enricher, Enrichment } from '../enricher.js';
import { MASKING_CHECKS, redactorOf, type EnricherOptions } from '../masking.js';
import { compileNameFilter, type NameFilterOptions } from '../name-filter.js';
import { PRIORITIES } from '../priorities.js';

export interface HttpHeadersOptions extends EnricherOptions, NameFilterOptions {}

/** Sets `httpHeaders`, a masked copy of the request's headers. */
export function httpHeaders(options: HttpHeadersOptions = {}): Enricher {
  checkOptions('httpHeaders', options, {
    include: is.listOf(is.headerName),
    exclude: is.listOf(is.headerName),
    ...MASKING_CHECKS,
  });
  const redactor = redactorOf(options);
  const isWanted = compileNameFilter(options);
  return {
    name: 'httpHeaders',
    priority: PRIORITIES.httpHeaders,
    enrich(ctx) {
      // HTTP/2's pseudo-headers are the request line, which requestUrl covers.
      const wanted = Object.entries(ctx.req.headers).filter(
        ([name]) => !name.startsWith(':') && isWanted(name),
      );
      const masked = redactor.headers(Object.fromEntries(wanted));
      return { httpHeaders: masked as Enrichment['httpHeaders'] };
    },
  };
}
