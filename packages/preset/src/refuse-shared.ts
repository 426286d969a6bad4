import { optionError } from '@koa-lantern/shared';

export function refuseShared(name: string, given: unknown, key: string, instead = key): void {
  if (Reflect.get(Object(given) as object, key) === undefined) return;
  throw optionError(
    `lantern: "${name}.${key}" is shared by all parts. Give it as the top-level "${instead}".`,
  );
}
