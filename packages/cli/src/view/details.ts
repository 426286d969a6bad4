import { asFields, asText, type Fields } from '../entry.js';
import { errorChain, problemOf } from '../error-fields.js';
import { linesOfBody, textOf } from '../json-text.js';
import { paint } from '../terminal/color.js';
import { formatBytes, plural } from '../terminal/format.js';
import { brief, safeText } from '../terminal/safe-text.js';

const SHORT_MEMBERS = 5;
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
  return errorChain(thrown).flatMap(({ title, frames, members }, depth) => {
    const count = detail.full ? Infinity : withStack && depth === 0 ? SHORT_FRAMES : 0;
    return [
      paint('red', shown(title, detail)),
      ...frames.slice(0, count).map((frame) => paint('dim', `  ${shown(frame.trim(), detail)}`)),
      ...(detail.full ? members : members.slice(0, SHORT_MEMBERS)).map((member) =>
        paint('red', `  - ${shown(member, detail)}`),
      ),
    ];
  });
}

/** Why a request was refused: its code, and the fields that failed. */
export function problemLines(res: Fields | undefined, detail: Detail): string[] {
  const problem = problemOf(res);
  if (problem === undefined) return [];
  const fields = problem.errors.map(({ place, code }) => `${place} (${code})`);
  if (problem.truncated) fields.push('…');
  return [
    paint('yellow', shown([problem.code, fields.join(', ')].filter(Boolean).join(': '), detail)),
  ];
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
