import { CommandError } from '../../command.js';
import { asFields, asText, type Entry } from '../../entry.js';
import { shorten } from '../../terminal/format.js';
import { restoreBody } from './body.js';
import { MASK, type Replay } from './replay.js';

const TOKEN = /^[\w!#$%&'*+.^`|~-]+$/;

export function restoreRequest(entry: Entry): Replay {
  const { method, url } = entry.exchange!;
  if (!TOKEN.test(method) || url === '') {
    const place = `${entry.source}:${entry.lineNumber}`;
    throw new CommandError(`The line at ${place} has no method and URL that can be repeated.`);
  }
  const req = asFields(entry.fields.req)!;
  const notes: string[] = [];
  const target = toBytes(url).replace(/[^!-~\x80-\xff]/g, encodeURIComponent);
  if (target !== url) notes.push('Re-encoded: the URL has characters that HTTP cannot carry.');

  const headers = restoreHeaders(req.headers, notes);
  const replay: Replay = { method, target, headers, body: undefined, notes };
  restoreBody(req, replay);

  const masked = [
    ...(MASK.test(url) ? ['the URL'] : []),
    ...replay.headers.filter(([, value]) => MASK.test(value)).map(([name]) => `the header ${name}`),
    ...(MASK.test(replay.body ?? '') ? ['the body'] : []),
  ];
  if (masked.length > 0) {
    notes.unshift(`Masked: ${masked.join(', ')}. Put the real values in place of the masks.`);
  }
  return replay;
}

function restoreHeaders(logged: unknown, notes: string[]): Replay['headers'] {
  if (asFields(logged) === undefined) notes.push('Left out: the headers, which were not logged.');
  const headers: Replay['headers'] = [];
  const fields = asFields(logged) ?? {};
  for (const [name, values] of Object.entries(fields)) {
    // Of HTTP/2's pseudo-headers, the others are the method and the target.
    if (name === ':authority' && fields.host === undefined) add('host', values);
    else if (!/^:(?:authority|method|path|scheme)$/.test(name)) {
      for (const value of Array.isArray(values) ? values : [values]) add(name, value);
    }
  }
  return headers;

  function add(name: string, value: unknown): void {
    const text = value === '' ? value : asText(value);
    if (!TOKEN.test(name) || text === undefined || /[^\t -~\x80-\uffff]/.test(text)) {
      notes.push(`Left out: the header ${shorten(name, 60)}, which HTTP cannot carry.`);
      return;
    }
    const bytes = toBytes(text);
    if (bytes !== text) notes.push(`Re-encoded: the header ${name}, as UTF-8.`);
    headers.push([name, bytes]);
  }
}

/** Node reads a request's head as Latin-1. Other characters came from elsewhere. */
function toBytes(text: string): string {
  return /[\u0100-\uffff]/.test(text) ? Buffer.from(text).toString('latin1') : text;
}
