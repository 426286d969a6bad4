import { setImmediate as nextTurn } from 'node:timers/promises';
import { idPairs, parseFilter, type Filter } from '../../filter/filter.js';
import { createSearch } from '../../input/search.js';
import type { Block } from './line-file.js';
import type { Store } from './store.js';

const MAX_SCANS = 8;

/** The rows of which some line has passed one test. It goes on where it stopped when more is read. */
interface Scan {
  passed: Uint8Array;
  done: Promise<number>;
}

/** Calls `onHit` for the lines of the block that pass. */
type BlockTest = (block: Block, onHit: (line: number) => void) => void;

/** Applies the command's filters, given as a URL's parameters, and `q`, a text to search for. */
export class Selector {
  readonly #scans = new Map<string, Scan>();
  #last: { key: string; rows: Promise<Uint32Array> } | undefined;

  constructor(private readonly store: Store) {}

  /** The numbers of the selected rows, oldest first. */
  select(query: URLSearchParams): Promise<Uint32Array> {
    const one = (name: string): string | undefined => query.get(name)?.trim() || undefined;
    const all = (name: string): string[] | undefined => {
      const given = query
        .getAll(name)
        .map((each) => each.trim())
        .filter(Boolean);
      return given.length > 0 ? given : undefined;
    };
    const ofHead = {
      status: all('status'),
      route: all('route'),
      operation: all('operation'),
      slow: one('slow'),
      since: one('since'),
      until: one('until'),
    };
    const where = [
      ...(all('where') ?? []),
      ...idPairs({ user: all('user'), tenant: all('tenant') }),
    ];
    const [level, text] = [one('level'), one('q')];
    const key = JSON.stringify([ofHead, where, level, text, this.store.lines.length]);
    if (this.#last?.key !== key) {
      const filter = {
        tests: parseFilter(ofHead, []).filter.tests,
        level: parseFilter({ level }, []).filter.level,
      };
      const tests = this.#fieldTests(where);
      if (text !== undefined) tests.set(`"${text}`, textTest(text));
      this.#last = { key, rows: this.#rowsFor(filter, tests) };
    }
    return this.#last.rows;
  }

  async #rowsFor(
    { tests, level }: Filter,
    blockTests: Map<string, BlockTest>,
  ): Promise<Uint32Array> {
    const { rows } = this.store;
    const selected = new Uint32Array(rows.length);
    const marks: Uint8Array[] = [];
    for (const [key, test] of blockTests) marks.push(await this.#scan(key, test));
    let count = 0;
    next: for (let row = 0; row < selected.length; row++) {
      if (rows.levels.get(row) < level) continue;
      for (const passed of marks) if (passed[row] !== 1) continue next;
      const head = tests.length > 0 ? rows.outline(row) : undefined;
      for (const test of tests) if (!test(head!)) continue next;
      selected[count++] = row;
    }
    return selected.subarray(0, count);
  }

  /** One for each field. Only a line that has one of the values somewhere is parsed. */
  #fieldTests(pairs: string[]): Map<string, BlockTest> {
    const fieldOf = (pair: string): string => pair.split('=', 1)[0]!;
    return new Map(
      [...new Set(pairs.map(fieldOf))].map((field): [string, BlockTest] => {
        const where = pairs.filter((pair) => fieldOf(pair) === field);
        const [test] = parseFilter({ where }, []).filter.tests;
        const search = createSearch(where.map((pair) => pair.slice(field.length + 1)));
        const testBlock: BlockTest = ({ bytes, from, to, offsetOf }, onHit) => {
          search.begin(bytes);
          for (let line = from; line < to; line++) {
            const [start, end] = [offsetOf(line), offsetOf(line + 1)];
            if (
              search.isIn(start, end) &&
              test!(this.store.entryAt(line, bytes.toString('utf8', start, end)))
            )
              onHit(line);
          }
        };
        return [JSON.stringify(where), testBlock];
      }),
    );
  }

  async #scan(key: string, test: BlockTest): Promise<Uint8Array> {
    const { lines, rows, rowOfLine } = this.store;
    const scan = this.#scans.get(key) ?? { passed: new Uint8Array(), done: Promise.resolve(0) };
    this.#scans.delete(key);
    this.#scans.set(key, scan);
    if (this.#scans.size > MAX_SCANS) this.#scans.delete(this.#scans.keys().next().value!);
    scan.done = scan.done.then(async (from) => {
      const [to, passed] = [lines.length, new Uint8Array(rows.length)];
      passed.set(scan.passed);
      for (const block of lines.blocks(from, to)) {
        test(block, (line) => (passed[rowOfLine.get(line)] = 1));
        await nextTurn();
      }
      scan.passed = passed;
      return to;
    });
    await scan.done;
    return scan.passed;
  }
}

/** In any letter case of ASCII. A body is JSON inside JSON, so the text may be escaped twice. */
function textTest(text: string): BlockTest {
  const inJson = (given: string): string => JSON.stringify(given).slice(1, -1);
  const forms = [...new Set([text, inJson(text), inJson(inJson(text))])];
  const source = forms.map((form) =>
    Buffer.from(form)
      .toString('latin1')
      .replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'),
  );
  const pattern = new RegExp(source.join('|'), 'gi');
  return ({ bytes, from, to, offsetOf }, onHit) => {
    const latin1 = bytes.toString('latin1');
    pattern.lastIndex = 0;
    for (let line = from, match; line < to && (match = pattern.exec(latin1));) {
      while (offsetOf(line + 1) <= match.index) line++;
      // Lines follow each other with nothing between them.
      if (pattern.lastIndex > offsetOf(line + 1)) {
        pattern.lastIndex = match.index + 1;
      } else {
        onHit(line);
        pattern.lastIndex = offsetOf(++line);
      }
    }
  };
}
