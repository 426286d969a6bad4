import { asText, parseEntry, type Entry } from '../../entry.js';
import { keyOf } from '../../filter/group.js';
import { createMemory } from '../../filter/memory.js';
import { collectFrom, idsOf, type Finder, type Story } from '../trace/collect.js';
import { Column } from './column.js';
import { LineFile } from './line-file.js';
import { Rows } from './rows.js';

const MAX_REMEMBERED = 20_000;
const MAX_ORIGINS = 50_000;

type Origin = Pick<Entry, 'source' | 'container'>;

/** All lines that have been read, with the row that each belongs to. */
export class Store {
  readonly lines = new LineFile();
  readonly rows = new Rows(
    (line) => this.entryAt(line),
    (line) => this.timeAt(line),
  );
  readonly rowOfLine = new Column(Uint32Array);
  /** The lines that may tell of a failure. */
  readonly troubled = new Column(Uint32Array);
  readonly #times = new Column(Float64Array);
  readonly #originIds = new Column(Uint32Array);
  readonly #origins: Origin[] = [];
  readonly #originIdsByKey = new Map<string, number>();
  /** The hash of each id of each line, and that line. */
  readonly #idHashes = new Column(Uint32Array);
  readonly #idLines = new Column(Uint32Array);
  /** A row's number, or its complement once it has its exchange line. */
  readonly #recentRows = createMemory<number>(MAX_REMEMBERED);

  add(entry: Entry): void {
    const line = this.lines.length;
    this.lines.add(entry.text);
    this.#times.push(entry.time ?? NaN);
    this.#originIds.push(this.#originIdOf(entry));
    const row = this.#rowFor(entry, line);
    this.rowOfLine.push(row);
    if (entry.level > this.rows.levels.get(row)) this.rows.levels.set(row, entry.level);
    // The end of a request or a job says where its earlier errors belong.
    const isEnd = entry.exchange !== undefined || entry.fields.outcome !== undefined;
    const level = isEnd ? this.rows.levels.get(row) : entry.level;
    if (level >= 40 || (entry.exchange?.status ?? 0) >= 400) this.troubled.push(line);
    for (const id of idsOf(entry)) {
      this.#idHashes.push(hashOf(id));
      this.#idLines.push(line);
    }
  }

  timeAt(line: number): number | undefined {
    const time = this.#times.get(line);
    return Number.isNaN(time) ? undefined : time;
  }

  entryAt(line: number, text = this.lines.textAt(line)): Entry {
    const origin = this.#origins[this.#originIds.get(line)]!;
    const entry = parseEntry({ ...origin, text, lineNumber: line + 1, time: undefined })!;
    entry.time = this.timeAt(line);
    return entry;
  }

  /** Newest first. Rows are numbered as they were read, and an export may begin with its newest line. */
  newestOf(rows: Uint32Array, count: number): number[] {
    const timeOf = (row: number): number => this.timeAt(this.rows.heads.get(row)) ?? 0;
    const best = (some: number[]): number[] =>
      some.sort((a, b) => timeOf(b) - timeOf(a) || b - a).slice(0, count);
    let kept: number[] = [];
    let least = -Infinity;
    for (let at = rows.length - 1; at >= 0; at--) {
      if (timeOf(rows[at]!) <= least || kept.push(rows[at]!) < 2 * count) continue;
      kept = best(kept);
      least = timeOf(kept.at(-1)!);
    }
    return best(kept);
  }

  /** All that the row's request set off. A line with no id is a story of its own. */
  async storyOf(row: number): Promise<Story> {
    const head = this.entryAt(this.rows.heads.get(row));
    const id = idsOf(head).find((each) => !/^\d{1,7}$/.test(each));
    // Plain pino-http counts its requests, and each process from 1.
    if (id === undefined)
      return { id: head.requestId ?? 'line', entries: this.entriesOf(row), shortfall: undefined };
    const find: Finder = (ids, signal, onEntry) => {
      for (const each of ids) {
        for (const at of this.#idHashes.indexesOf(hashOf(each))) {
          if (signal.aborted) return;
          onEntry(this.entryAt(this.#idLines.get(at)));
        }
      }
    };
    return collectFrom(id, find, []);
  }

  entriesOf(row: number, most = 1000): Entry[] {
    const entries: Entry[] = [];
    for (const line of this.rowOfLine.indexesOf(row))
      if (entries.push(this.entryAt(line)) === most) break;
    return entries;
  }

  #rowFor(entry: Entry, line: number): number {
    const own = keyOf(entry);
    // Services in one process may share an id, as a proxy and its upstream do.
    const key = own && `${own} ${asText(entry.fields.service)?.slice(0, 100)}`;
    const known = key === undefined ? undefined : this.#recentRows.get(key);
    const isInbound = entry.exchange?.direction === 'inbound';
    // Jobs and tasks write after the exchange. Any other line then begins a new request with that id.
    const isLate =
      entry.fields.jobHandler !== undefined ||
      entry.fields.task !== undefined ||
      entry.exchange?.direction === 'outbound';
    if (known !== undefined && !isInbound && (known >= 0 || isLate))
      return known < 0 ? ~known : known;
    const row = known !== undefined && known >= 0 ? known : this.rows.add();
    this.rows.setHead(row, line, entry);
    if (key !== undefined) this.#recentRows.set(key, isInbound ? ~row : row);
    return row;
  }

  #originIdOf({ source, container }: Entry): number {
    const origin = {
      source,
      container: this.#origins.length < MAX_ORIGINS ? container : undefined,
    };
    const key = origin.container === undefined ? source : `${source}\n${container}`;
    if (!this.#originIdsByKey.has(key))
      this.#originIdsByKey.set(key, this.#origins.push(origin) - 1);
    return this.#originIdsByKey.get(key)!;
  }
}

/** FNV-1a. Whoever finds a line by it checks the id itself. */
function hashOf(id: string): number {
  let hash = 0x811c9dc5;
  for (let at = 0; at < id.length; at++) hash = Math.imul(hash ^ id.charCodeAt(at), 0x01000193);
  return hash >>> 0;
}
