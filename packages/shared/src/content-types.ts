import { is } from './options.js';

/** A media type such as `application/json`, in which `*` stands for any text, or a RegExp. */
export type ContentTypePattern = string | RegExp;

export const isContentTypeList = is.listOf(
  is.check(
    'a media type such as "application/json" or "text/*", or a RegExp',
    (item) =>
      item instanceof RegExp || (typeof item === 'string' && /^[\w.+*-]+\/[\w.+*-]+$/.test(item)),
  ),
);

const CACHE_SIZE = 200;
const LONGEST_CACHED = 80;
/** RFC 6838 allows 127 characters on each side of the slash. */
const LONGEST_TYPE = 255;

/** Gives a test for the value of a `Content-Type` header. */
export function compileContentTypes(
  patterns: readonly ContentTypePattern[],
): (header: string) => boolean {
  const tests = patterns.map((pattern) =>
    typeof pattern === 'string'
      ? new RegExp(`^${pattern.replace(/[.+]/g, '\\$&').replace(/\*+/g, '.*')}$`, 'i')
      : new RegExp(pattern.source, pattern.flags.replace(/[gy]/g, '')),
  );
  const cache = new Map<string, boolean>();
  return (header) => {
    let verdict = cache.get(header);
    if (verdict === undefined) {
      const type = mediaType(header);
      verdict = type.length <= LONGEST_TYPE && tests.some((test) => test.test(type));
      if (cache.size >= CACHE_SIZE) cache.clear();
      if (header.length <= LONGEST_CACHED) cache.set(header, verdict);
    }
    return verdict;
  };
}

/** Without parameters, in lower case. A body with no type is bytes, as RFC 9110 has it. */
export function mediaType(header: string): string {
  return header.split(/[;,]/, 1)[0]!.trim().toLowerCase() || 'application/octet-stream';
}
