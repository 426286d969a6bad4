import { stripVTControlCharacters } from 'node:util';
import { asFields, type Entry } from '../entry.js';
import type { Group } from '../filter/group.js';
import { paint } from '../terminal/color.js';
import { formatClock, formatDay } from '../terminal/format.js';
import { errorLines, messageLines, problemLines, shown, type Detail } from './details.js';
import { createInstanceNamer } from './instance.js';
import { headlineOf, labelsOf, pairsOf } from './row.js';

const NO_CLOCK = ' '.repeat(12);
const MINUTE_MS = 60_000;

/** Gives a function that writes a group as rows: the exchange, and its lines under it. */
export function createRenderer(
  detail: Detail,
  write: (row: string) => void,
  files: readonly string[] = [],
): (group: Group) => void {
  const instanceOf = createInstanceNamer(files);
  let minute: number | undefined;
  let day: string | undefined;

  function writeDay({ time }: Entry): void {
    if (time === undefined || minute === (minute = Math.floor(time / MINUTE_MS))) return;
    if (day !== (day = formatDay(time))) write(paint('dim', `── ${day}`));
  }

  function writeEntry(entry: Entry, isNested: boolean): void {
    const bar = paint('dim', '│');
    const indent = `${NO_CLOCK} ${bar} `;
    const clock = entry.time === undefined ? NO_CLOCK : formatClock(entry.time);
    const start = isNested ? `${paint('dim', clock)} ${bar}` : clock;
    const parts = pairsOf(entry, detail);
    const instance = isNested ? undefined : instanceOf(entry);
    const labels = isNested
      ? []
      : labelsOf(entry, detail, instance).map((label) => paint('dim', label));
    if (!isNested && entry.requestId) parts.push(paint('dim', shown(entry.requestId, detail, 200)));
    if (instance) parts.push(paint('cyan', shown(instance, detail, 200)));
    writeWrapped(`${start} ${headlineOf(entry, detail)}`, parts, labels, indent);

    const inner = isNested ? `${indent}  ` : indent;
    const writeInner = (line: string): void => write(inner + line);
    const { err, req, res } = entry.fields;
    if (entry.exchange && (detail.bodies || detail.headers)) {
      messageLines('>', asFields(req), detail).forEach(writeInner);
      messageLines('<', asFields(res), detail).forEach(writeInner);
    }
    if (entry.exchange) problemLines(asFields(res), detail).forEach(writeInner);
    const isClientFault = entry.level < 50 && entry.exchange !== undefined;
    if (err !== undefined) errorLines(err, !isClientFault, detail).forEach(writeInner);
  }

  /** On a terminal, a part that does not fit starts a row, and a label that does not is dropped. */
  function writeWrapped(start: string, parts: string[], labels: string[], indent: string): void {
    const { columns } = process.stdout;
    if (!columns) return write([start, ...parts, ...labels].join('  '));
    let row = start;
    const fits = (part: string): boolean => widthOf(row) + 2 + widthOf(part) <= columns;
    for (const part of parts) {
      if (fits(part)) {
        row += `  ${part}`;
      } else {
        write(row);
        row = `${indent}${part}`;
      }
    }
    for (const label of labels) if (detail.full || fits(label)) row += `  ${label}`;
    write(row);
  }

  return ({ head, lines }) => {
    if (head) {
      writeDay(head);
      writeEntry(head, false);
    }
    for (const line of lines) {
      if (!head) writeDay(line);
      writeEntry(line, head !== undefined);
    }
  };
}

function widthOf(text: string): number {
  return stripVTControlCharacters(text).length;
}
