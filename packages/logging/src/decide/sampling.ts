/**
 * Whether the requests of this correlation id are kept at `rate`. Every service must give the same
 * answer, in every release: the id's place is its 32-bit FNV-1a hash, after MurmurHash3's final mix.
 */
export function isSampled(correlationId: string, rate: number): boolean {
  let hash = 0x811c9dc5;
  for (let index = 0; index < correlationId.length; index++) {
    hash = Math.imul(hash ^ correlationId.charCodeAt(index), 0x01000193);
  }
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return ((hash ^ (hash >>> 16)) >>> 0) / 2 ** 32 < rate;
}
