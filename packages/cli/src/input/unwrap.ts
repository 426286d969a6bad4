import { isUtf8 } from 'node:buffer';
import { asFields, asText } from '../entry.js';
import { MAX_LINE_BYTES, wrap, type Line, type LineEnd } from './line.js';

const STAMP = String.raw`\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(?:\.\d{1,9})?(?:Z|[+-]\d\d:\d\d)`;
const COLOR = String.raw`(?:\x1b\[[\d;]{0,20}[mK]){0,4}`;
const COMPOSE = String.raw`${COLOR}(\w[\w.-]{0,127}) {1,128}\|${COLOR}(?: |$)${COLOR}`;
const KUBECTL = String.raw`\[pod/([\w.-]{1,253}/[\w.-]{1,63})\] `;
const PREFIX = new RegExp(`^(?:${COMPOSE}|${KUBECTL})?(?:(${STAMP})(?: |$))?`);
const CRI = new RegExp(`^(${STAMP}) (stdout|stderr) ([PF])(?: |$)`);
const LEADING_STAMP = new RegExp(`^${STAMP} `);
const DOCKER_START = Buffer.from('{"log":"');
const DOCKER_END = Buffer.from('}\\n","stream":"std');
const DOCKER_RECORD_BYTES = 16 * 1024;
const REPLACED = '\ufffd';
const [OPEN, CLOSE, SPACE, PARTIAL] = Buffer.from('{} P');

interface Pieces {
  line: Line;
  /** Bytes, because CRI cuts inside characters. */
  parts: Buffer[];
  size: number;
}

export interface Unwrapper {
  push(bytes: Buffer, start: number, end: number, lineNumber: number, lineEnd: LineEnd): void;
  /** Whether the next record may be the rest of a line. */
  isJoining(): boolean;
  end(): void;
}

/** Turns the records of one source into lines. */
export function createUnwrapper(
  source: string,
  onText: (line: Line) => void,
  onFault: (kind: 'tooLong' | 'misencoded', lineNumber: number) => void,
): Unwrapper {
  // By stream: records of stdout and stderr interleave.
  const open = new Map<string, Pieces>();

  // Whether the bytes of the line at hand are UTF-8.
  let isValid = true;

  function onLine(line: Line): void {
    if (!isValid && line.text.includes(REPLACED)) onFault('misencoded', line.lineNumber);
    onText(line);
  }

  function join(stream: string, line: Line, part: Buffer, isLast: boolean): void {
    const pieces = open.get(stream) ?? { line, parts: [], size: 0 };
    open.set(stream, pieces);
    pieces.size += part.length;
    if (pieces.size > MAX_LINE_BYTES) pieces.parts = [];
    else if (part.length > 0) pieces.parts.push(Buffer.from(part));
    if (isLast) close(stream, pieces);
  }

  function close(stream: string, { line, parts, size }: Pieces): void {
    open.delete(stream);
    if (size > MAX_LINE_BYTES) return onFault('tooLong', line.lineNumber);
    const bytes = Buffer.concat(parts);
    isValid = isUtf8(bytes);
    onLine(withContent(line, bytes.toString()));
  }

  function pushDocker(line: Line): boolean {
    let record;
    try {
      record = asFields(JSON.parse(line.text));
    } catch {
      return false;
    }
    const { log, stream, time } = record ?? {};
    if (typeof log !== 'string' || (stream !== 'stdout' && stream !== 'stderr')) return false;
    line.time = asText(time);
    line.wrap = (text) => JSON.stringify({ ...record, log: `${text}\n` });
    const isLast = log.endsWith('\n');
    if (isLast && !open.has(stream)) onLine(withContent(line, log));
    else join(stream, line, Buffer.from(log), isLast);
    return true;
  }

  function pushCri(line: Line, bytes: Buffer): boolean {
    const [prefix, time, stream, tag] = CRI.exec(line.text) ?? [];
    if (prefix === undefined || stream === undefined) return false;
    line.time = time;
    line.wrap = (text) => `${time} ${stream} F ${text}`;
    if (tag === 'F' && !open.has(stream)) onLine({ ...line, text: line.text.slice(prefix.length) });
    else join(stream, line, bytes.subarray(prefix.length), tag === 'F');
    return true;
  }

  return {
    push(bytes, start, end, lineNumber, lineEnd) {
      const text = bytes.toString('utf8', start, end);
      isValid = !text.includes(REPLACED) || isUtf8(bytes.subarray(start, end));
      const line: Line = {
        text,
        source,
        lineNumber,
        lineEnd,
        container: undefined,
        time: undefined,
        wrap,
      };
      if (bytes[start] === OPEN) {
        if (!text.startsWith('{"log":') || !pushDocker(line)) onLine(line);
        return;
      }
      const record = bytes.subarray(start, end);
      if (!pushCri(line, record)) onLine(withoutPrefix(line, record));
    },
    isJoining: () => open.size > 0,
    end() {
      for (const [stream, pieces] of open) close(stream, pieces);
    },
  };
}

/** Whether a record looks like all of a JSON line, told from a few of its bytes. */
export function looksWhole(bytes: Buffer, start: number, end: number): boolean {
  if (bytes[end - 1] !== CLOSE) return false;
  if (bytes[start] === OPEN) {
    if (!DOCKER_START.every((byte, index) => bytes[start + index] === byte)) return true;
    return bytes.subarray(Math.max(start, end - 512), end).includes(DOCKER_END);
  }
  if (end - start > DOCKER_RECORD_BYTES) return false;
  let space = start;
  while (space < end && bytes[space] !== SPACE) space++;
  return bytes[space + ' stdout '.length] !== PARTIAL;
}

/** Docker keeps the program's own line end inside the record, and on a terminal that is CRLF. */
function withContent(line: Line, content: string): Line {
  if (content.endsWith('\r\n')) {
    return { ...line, text: content.slice(0, -2), wrap: (text) => line.wrap(`${text}\r`) };
  }
  return { ...line, text: content.endsWith('\n') ? content.slice(0, -1) : content };
}

function withoutPrefix(line: Line, record: Buffer): Line {
  const [prefix, service, pod, time] = PREFIX.exec(line.text) ?? [];
  if (!prefix) return line;
  const isStampedAgain = time !== undefined && record.length > DOCKER_RECORD_BYTES;
  return {
    ...line,
    text: isStampedAgain
      ? withoutInnerStamps(record.subarray(prefix.length))
      : line.text.slice(prefix.length),
    container: service ?? pod,
    time,
    wrap: (text) => prefix + text,
  };
}

/** `docker logs --timestamps` stamps each 16 KiB record of a long line. */
function withoutInnerStamps(bytes: Buffer): string {
  const parts: Buffer[] = [];
  for (let at = 0; at < bytes.length;) {
    parts.push(bytes.subarray(at, (at += DOCKER_RECORD_BYTES)));
    at += LEADING_STAMP.exec(bytes.toString('latin1', at, at + 40))?.[0].length ?? 0;
  }
  return Buffer.concat(parts).toString();
}
