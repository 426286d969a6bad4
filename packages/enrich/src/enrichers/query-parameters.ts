import { checkOptions, is } from '@koa-lantern/shared';
import type { Enricher } from '../enricher.js';
import { MASKING_CHECKS, redactorOf, type EnricherOptions } from '../masking.js';
import { compileNameFilter, type NameFilterOptions } from '../name-filter.js';
import { PRIORITIES } from '../priorities.js';

export interface QueryParametersOptions extends EnricherOptions, NameFilterOptions {}

const QUERY = /^[^?#]*(\?[^#]*)/;

/** Sets `queryParameters`, decoded and masked. */
export function queryParameters(options: QueryParametersOptions = {}): Enricher {
  checkOptions('queryParameters', options, {
    include: is.listOf(is.text),
    exclude: is.listOf(is.text),
    ...MASKING_CHECKS,
  });
  const redactor = redactorOf(options);
  const isWanted = compileNameFilter(options);
  return {
    name: 'queryParameters',
    priority: PRIORITIES.queryParameters,
    enrich(ctx) {
      const query = QUERY.exec(ctx.originalUrl)?.[1];
      if (query === undefined) return { queryParameters: {} };
      const found = new Map<string, string | string[]>();
      // Masked as a URL, not as an object: `code`, `key` and `sig` are secret only in a query.
      for (const [name, value] of new URLSearchParams(redactor.url(query))) {
        if (!isWanted(name)) continue;
        const earlier = found.get(name);
        if (Array.isArray(earlier)) earlier.push(value);
        else found.set(name, earlier === undefined ? value : [earlier, value]);
      }
      return { queryParameters: Object.fromEntries(found) };
    },
  };
}
