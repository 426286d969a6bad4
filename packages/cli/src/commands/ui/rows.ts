import { asFields, asText, type Entry, type Exchange } from '../../entry.js';
import { pathOf } from '../../filter/values.js';
import { Column } from './column.js';

const MAX_SHAPES = 50_000;
const LONGEST_TEXT = 255;
const PATHS_BYTES = 1024 * 1024;
/** The shape of a row that the columns cannot hold. Its line is read instead. */
const UNUSUAL = 0;

/** What many rows have in common. */
type Shape = Entry & { exchange: LazyExchange | undefined };

/**
 * One row for each request, and for each line outside any. The columns hold what the usual filters
 * and figures ask of a row, so that a million rows need neither objects nor parsing.
 */
export class Rows {
  /** The row's exchange line, or its first line while it has none. */
  readonly heads = new Column(Uint32Array);
  /** The highest of its lines. */
  readonly levels = new Column(Uint32Array);
  readonly #shapeIds = new Column(Uint32Array);
  readonly #durations = new Column(Float64Array);
  /** A place in `#paths` times 256, plus the length. */
  readonly #pathPlaces = new Column(Float64Array);
  readonly #paths: Buffer[] = [];
  #pathsEnd = 0;
  readonly #shapes: (Shape | undefined)[] = [undefined];
  readonly #shapeIdsByKey = new Map<string, number>();

  constructor(
    private readonly entryAt: (line: number) => Entry,
    private readonly timeAt: (line: number) => number | undefined,
  ) {}

  get length(): number {
    return this.heads.length;
  }

  add(): number {
    for (const column of [
      this.heads,
      this.levels,
      this.#shapeIds,
      this.#durations,
      this.#pathPlaces,
    ])
      column.push(0);
    return this.length - 1;
  }

  setHead(row: number, line: number, entry: Entry): void {
    const { exchange } = entry;
    const path = exchange ? pathOf(exchange.url) : '';
    const fits = Buffer.byteLength(path) <= LONGEST_TEXT;
    this.heads.set(row, line);
    this.#shapeIds.set(row, fits ? this.#shapeIdOf(entry) : UNUSUAL);
    this.#durations.set(row, exchange?.responseTime ?? 0);
    if (fits && exchange) this.#pathPlaces.set(row, this.#keep(path));
  }

  /** The row's head as far as the columns know it. It has the path for a URL, and few fields. */
  outline(row: number): Entry {
    const line = this.heads.get(row);
    const shape = this.#shapes[this.#shapeIds.get(row)];
    if (shape === undefined) return this.entryAt(line);
    // One object for each shape, filled anew: it is valid until the next call.
    shape.time = this.timeAt(line);
    if (shape.exchange) shape.exchange.row = row;
    return shape;
  }

  durationOf(row: number): number {
    return this.#durations.get(row);
  }

  pathOf(row: number): string {
    const place = this.#pathPlaces.get(row);
    const at = Math.floor(place / 256);
    const start = at % PATHS_BYTES;
    return this.#paths[Math.floor(at / PATHS_BYTES)]!.toString(
      'utf8',
      start,
      start + (place % 256),
    );
  }

  #keep(path: string): number {
    if (this.#pathsEnd + LONGEST_TEXT > this.#paths.length * PATHS_BYTES)
      this.#pathsEnd = (this.#paths.push(Buffer.allocUnsafe(PATHS_BYTES)) - 1) * PATHS_BYTES;
    const at = this.#pathsEnd;
    const length = this.#paths.at(-1)!.write(path, at % PATHS_BYTES);
    this.#pathsEnd += length;
    return at * 256 + length;
  }

  #shapeIdOf(entry: Entry): number {
    const { exchange, fields, level, container, requestId } = entry;
    const service = asText(fields.service);
    const sampleRate = typeof fields.sampleRate === 'number' ? fields.sampleRate : undefined;
    const [slow, hasProblem] = [fields.slow === true, asFields(fields.res)?.problem !== undefined];
    const { direction, method, route, operation, status, aborted } = exchange ?? {};
    const key = exchange
      ? JSON.stringify([
          level,
          service,
          container,
          !requestId,
          sampleRate,
          slow,
          hasProblem,
          direction,
          method,
          route,
          operation,
          status,
          aborted,
        ])
      : '';
    let id = this.#shapeIdsByKey.get(key);
    if (id !== undefined) return id;
    if (this.#shapes.length >= MAX_SHAPES || key.length > 4 * LONGEST_TEXT) return UNUSUAL;
    this.#shapeIdsByKey.set(key, (id = this.#shapes.length));
    const kept = { service, sampleRate, slow, res: hasProblem ? { problem: {} } : undefined };
    const lazy = exchange && new LazyExchange(this, exchange);
    this.#shapes.push({ ...entry, text: '', message: '', fields: kept, exchange: lazy });
    return id;
  }
}

class LazyExchange implements Exchange {
  row = 0;
  readonly direction;
  readonly method;
  readonly route;
  readonly operation;
  readonly status;
  readonly aborted;

  constructor(
    private readonly rows: Rows,
    like: Exchange,
  ) {
    this.direction = like.direction;
    this.method = like.method;
    this.route = like.route;
    this.operation = like.operation;
    this.status = like.status;
    this.aborted = like.aborted;
  }

  get url(): string {
    return this.rows.pathOf(this.row);
  }

  get responseTime(): number {
    return this.rows.durationOf(this.row);
  }
}
