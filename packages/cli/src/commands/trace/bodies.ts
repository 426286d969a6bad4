import { asFields, asText, type Entry } from '../../entry.js';
import { linesOfBody } from '../../json-text.js';
import { formatBytes } from '../../terminal/format.js';

export interface Body {
  title: string;
  /** Its size, and why it is not all there. */
  note: string;
  lines: string[];
}

export function bodyOf(entry: Entry, side: 'req' | 'res'): Body | undefined {
  const { body, bodySize, bodyOmitted, bodyTruncated, bodyOutlined, bodyRebuilt } =
    asFields(entry.fields[side]) ?? {};
  if (body === undefined && bodyOmitted === undefined) return undefined;
  const notes = [
    typeof bodySize === 'number' && formatBytes(bodySize),
    bodyTruncated === true && 'cut',
    bodyOutlined === true && 'outline',
    bodyRebuilt === true && 'rebuilt',
    bodyOmitted !== undefined && `not logged: ${asText(bodyOmitted)}`,
  ];
  return {
    title: side === 'req' ? 'Request body' : 'Response body',
    note: notes.filter(Boolean).join(', '),
    lines: body === undefined ? [] : linesOfBody(body, bodyTruncated === true),
  };
}
