import type { PathFilterOptions } from '@koa-lantern/context';
import { compileExclusions } from '@koa-lantern/shared';
import type { Context } from 'koa';

/** Tests a route's pattern, for OpenAPI. An exclusion that is a function needs a real request. */
export function compileAppliesTo(
  owner: string,
  { excludePaths = [], excludeExtensions }: PathFilterOptions,
): (path: string) => boolean {
  const fixed = excludePaths.filter((pattern) => typeof pattern !== 'function');
  const isExcluded = compileExclusions(owner, { excludePaths: fixed, excludeExtensions });
  return (path) => !isExcluded({ path } as Context);
}
