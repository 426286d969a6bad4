import { asFields, asText, type Fields } from '../entry.js';
import { linesOfBody, textOf } from '../json-text.js';
import { paint } from '../terminal/color.js';
import { formatBytes, plural } from '../terminal/format.js';
import { brief, safeText } from '../terminal/safe-text.js';

const MAX_CAUSES = 5;
const SHORT_FRAMES = 3;
const SHORT_BODY_LINES = 40;
const SHORT_LENGTH = 500;

export interface Detail {
  bodies: boolean;
  headers: boolean;
  /** Shortens nothing. */
  full: boolean;
}

/** Logged text, made safe, and short unless all is asked for. */
export function shown(text: string, { full }: Detail, length = SHORT_LENGTH): string {
  return full ? safeText(text) : brief(text, length);
}

export function errorLines(thrown: unknown, withStack: boolean, detail: Detail): string[] {
  const lines: string[] = [];
  for (let depth = 0; thrown !== undefined && thrown !== null && depth < MAX_CAUSES; depth++) {
    const error = asFields(thrown);
    lines.push(paint('red', `${depth > 0 ? 'caused by ' : ''}${shown(summaryOf(thrown), detail)}`));
    const frames = (asText(error?.stack) ?? '').split('\n').filter((line) => /^\s+at /.test(line));
    const count = detail.full ? Infinity : withStack && depth === 0 ? SHORT_FRAMES : 0;
    for (const frame of frames.slice(0, count))
      lines.push(paint('dim', `  ${shown(frame.trim(), detail)}`));
    const members: unknown[] = Array.isArray(error?.aggregateErrors) ? error.aggregateErrors : [];
    for (const member of detail.full ? members : members.slice(0, MAX_CAUSES)) {
      lines.push(paint('red', `  - ${shown(summaryOf(member), detail)}`));
    }
    thrown = error?.cause;
  }
  return lines;
}

/** Why a request was refused: its code, and the fields that failed. */
export function problemLines(res: Fields | undefined, detail: Detail): string[] {
  const { code, errors, truncated } = asFields(res?.problem) ?? {};
  if (asText(code) === undefined) return [];
  const fields = (Array.isArray(errors) ? errors : []).map((each) => {
    const error = asFields(each);
    const place = [asText(error?.in), asText(error?.field)].filter(Boolean).join('.');
    return `${place} (${asText(error?.code) ?? '?'})`;
  });
  if (truncated === true) fields.push('…');
  return [
    paint('yellow', shown([asText(code), fields.join(', ')].filter(Boolean).join(': '), detail)),
  ];
}

function summaryOf(thrown: unknown): string {
  const error = asFields(thrown);
  const message = asText(error?.message);
  const type = asText(error?.type ?? error?.name);
  if (message === undefined && type === undefined) return textOf(thrown);
  const code = asText(error?.code);
  return `${type ?? 'Error'}${code ? ` [${code}]` : ''}${message ? `: ${message}` : ''}`;
}

/** The headers and the body of `req` or `res`, as far as they are asked for, each after a mark. */
export function messageLines(mark: string, message: Fields | undefined, detail: Detail): string[] {
  if (!message) return [];
  const headers = Object.entries((detail.headers && asFields(message.headers)) || {}).map(
    ([name, value]) => `${paint('cyan', shown(name, detail))}: ${shown(textOf(value), detail)}`,
  );
  const body = detail.bodies ? bodyLines(message, detail) : [];
  return headers.concat(body).map((line) => `${paint('dim', mark)} ${line}`);
}

function bodyLines(message: Fields, detail: Detail): string[] {
  const { body, bodyOmitted, bodySize, bodyTruncated } = message;
  const size = typeof bodySize === 'number' ? formatBytes(bodySize) : 'the body';
  if (body === undefined || body === '') {
    const reason = asText(bodyOmitted);
    return reason ? [paint('dim', `(${size} not logged: ${shown(reason, detail)})`)] : [];
  }
  const all = linesOfBody(body, bodyTruncated === true);
  const lines = (detail.full ? all : all.slice(0, SHORT_BODY_LINES)).map((line) =>
    shown(line, detail),
  );
  if (all.length > lines.length)
    lines.push(paint('dim', `(${plural(all.length - lines.length, 'more line')})`));
  if (bodyTruncated === true) lines.push(paint('dim', `(the log has only the start of ${size})`));
  if (message.bodyOutlined === true) lines.push(paint('dim', `(an outline of ${size})`));
  return lines;
}
