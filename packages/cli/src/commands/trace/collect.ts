import type { Entry } from '../../entry.js';
import { readEntries } from '../../input/read.js';
import { formatBytes, plural } from '../../terminal/format.js';
import { headerOf, requestIdsOf, sharedIdsOf } from './ids.js';
import { spool } from './spool.js';

const MAX_LINES = 5000;
const MAX_SIZE = 4 * 1024 * 1024;
const MAX_PASSES = 4;
const MAX_IDS = 100;
/** A shorter id of another service may be a counter, which unrelated requests share. */
const SHORTEST_FOREIGN_ID = 8;

export interface Story {
  id: string;
  /** In time order. */
  entries: Entry[];
  /** Says what a limit has left out. */
  shortfall: string | undefined;
}

/** Gives at least the entries that have one of the ids, until `signal` aborts. */
export type Finder = (
  ids: string[],
  signal: AbortSignal,
  onEntry: (entry: Entry) => void,
) => Promise<void> | void;

/** Reads once for `id`, and again only for the ids that its lines lead to. */
export async function collect(id: string, files: readonly string[]): Promise<Story> {
  const names = await spool(files);
  let passes = 0;
  const find: Finder = (containing, signal, onEntry) =>
    readEntries([...names.keys()], { containing, names, quiet: passes++ > 0, signal }, onEntry);
  return collectFrom(id, find, [...names.values()]);
}

export async function collectFrom(id: string, find: Finder, sources: string[]): Promise<Story> {
  const found = new Map<string, Entry>();
  const searched = new Set<string>();
  let size = 0;
  let shortfall: string | undefined;

  async function search(ids: string[]): Promise<void> {
    const full = new AbortController();
    await find(ids, full.signal, (entry) => {
      const place = `${entry.lineNumber}:${entry.index}:${entry.source}`;
      if (full.signal.aborted || found.has(place)) return;
      if (!idsOf(entry).some((each) => ids.includes(each))) return;
      size += entry.text.length;
      if (found.size === 0 || (found.size < MAX_LINES && size <= MAX_SIZE)) {
        found.set(place, entry);
        return;
      }
      const limit = size > MAX_SIZE ? formatBytes(MAX_SIZE) : plural(MAX_LINES, 'line');
      shortfall = `The story is cut at its limit of ${limit}; the rest of the log was not read.`;
      full.abort();
    });
  }

  let ids = [id];
  for (let pass = 1; ids.length > 0 && shortfall === undefined; pass++) {
    if (pass > MAX_PASSES || searched.size >= MAX_IDS) {
      shortfall = `The story leads on to ${plural(ids.length, 'more id')}, which were not followed.`;
      break;
    }
    ids = ids.slice(0, MAX_IDS - searched.size);
    await search(ids);
    for (const each of ids) searched.add(each);
    ids = leadsOf([...found.values()]).filter((each) => !searched.has(each));
  }
  return { id, entries: inTimeOrder([...found.values()], sources), shortfall };
}

export function idsOf(entry: Entry): string[] {
  const ids = [...requestIdsOf(entry), ...sharedIdsOf(entry)];
  return entry.jobId === undefined ? ids : [...ids, entry.jobId];
}

/** Not each request id: the lines of a request that has a correlation id all carry that too. */
function leadsOf(entries: Entry[]): string[] {
  const seen = new Set(entries.flatMap(requestIdsOf));
  const leads = entries.flatMap((entry) => {
    const foreign: string[] = [];
    if (entry.exchange?.direction === 'outbound') {
      const answerer = headerOf(entry, 'res', 'x-request-id') ?? '';
      if (!seen.has(answerer)) foreign.push(answerer);
    } else if (entry.correlationId === undefined) {
      foreign.push(...requestIdsOf(entry));
    }
    const unique = foreign.filter((id) => id.length >= SHORTEST_FOREIGN_ID);
    return [...sharedIdsOf(entry), ...unique];
  });
  return [...new Set(leads)];
}

/** A line with no time stays behind the one before it. */
function inTimeOrder(entries: Entry[], sources: string[]): Entry[] {
  entries.sort(
    (a, b) =>
      sources.indexOf(a.source) - sources.indexOf(b.source) ||
      a.lineNumber - b.lineNumber ||
      a.index - b.index,
  );
  let last = entries.find(({ time }) => time !== undefined)?.time;
  for (const entry of entries) last = entry.time ??= last;
  return entries.sort((a, b) => (a.time ?? 0) - (b.time ?? 0));
}
