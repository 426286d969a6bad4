import { asFields, asText, type Fields } from '../../entry.js';
import { textOf } from '../../json-text.js';
import { plural } from '../../terminal/format.js';
import { changeHeader, getHeader, MASK, type Replay } from './replay.js';

const CUT = /…\[TRUNCATED\]$/;
const FILE_MARK = /\[FILE [^\]]{1,40}\]/;
const OTHER_CHARSET = /(;\s{0,8}charset=)(?!"?utf-?8\b)[^;]*/i;

/** Gives the replay its body, and makes the headers that describe it true. */
export function restoreBody(req: Fields, replay: Replay): void {
  const declared = getHeader(replay, 'content-length');
  const size = typeof req.bodySize === 'number' ? req.bodySize : Number(declared);
  const isChunked = getHeader(replay, 'transfer-encoding') !== undefined;

  if (req.body !== undefined) {
    replay.body = Buffer.from(textOfBody(req, replay, size)).toString('latin1');
  } else if (req.bodyOmitted !== undefined || size > 0 || isChunked) {
    const reason = asText(req.bodyOmitted);
    const what = size > 0 ? `the body of ${plural(size, 'byte')}` : 'the body, if there was one';
    replay.notes.push(`Left out: ${what}, which was not logged${reason ? ` (${reason})` : ''}.`);
    changeHeader(replay, 'content-encoding');
    replay.body = '';
  }
  // With a wrong length, the server would wait for more, or read the rest as a next request.
  const length = replay.body?.length ?? 0;
  if (declared !== undefined && Number(declared) !== length) {
    changeHeader(replay, 'content-length', String(length));
  }
}

function textOfBody(req: Fields, replay: Replay, size: number): string {
  const { notes } = replay;
  const before = notes.length;
  const type = getHeader(replay, 'content-type') ?? '';
  let text = textOf(req.body);

  if (req.bodyOutlined === true) notes.push('Cut: the log has only an outline of the body.');
  if (req.bodyRebuilt === true || req.bodyOutlined === true || typeof req.body !== 'string') {
    const form = /x-www-form-urlencoded/i.test(type) ? formOf(req.body) : undefined;
    const isRelabelled = form === undefined && !/json/i.test(type);
    if (isRelabelled) changeHeader(replay, 'content-type', 'application/json');
    const how = isRelabelled ? ' It is sent as application/json.' : '';
    notes.push(`Rebuilt: the body was logged as parsed, not as sent.${how}`);
    text = form ?? text;
  }
  if (req.bodyTruncated === true) {
    text = text.replace(CUT, '');
    const whole = size > 0 ? ` of ${plural(size, 'byte')}` : '';
    notes.push(`Cut: the log has only the start of the body${whole}.`);
  }
  if (!/^(?:identity)?$/i.test(getHeader(replay, 'content-encoding') ?? '')) {
    changeHeader(replay, 'content-encoding');
    notes.push('Inflated: the body came compressed, and is sent without its Content-Encoding.');
  }
  if (/^multipart\//i.test(type) && FILE_MARK.test(text)) {
    notes.push('Left out: the files in the body. A mark stands for each.');
  }

  const length = Buffer.byteLength(text);
  const isExplained = notes.length > before || MASK.test(text);
  const isAscii = length === text.length;
  if (OTHER_CHARSET.test(type) && (!isAscii || /utf-?16|ucs/i.test(type))) {
    const now = getHeader(replay, 'content-type')!;
    changeHeader(replay, 'content-type', now.replace(OTHER_CHARSET, '$1utf-8'));
    notes.push('Re-encoded: the body came in another charset, and is sent and labelled as UTF-8.');
  } else if (!isExplained && size >= 0 && size !== length) {
    notes.push(
      `Re-encoded or masked: the body had ${plural(size, 'byte')}, and has ${length} as UTF-8.`,
    );
  }
  return text;
}

function formOf(body: unknown): string | undefined {
  const fields = asFields(body);
  if (fields === undefined) return undefined;
  const form = new URLSearchParams();
  for (const [name, values] of Object.entries(fields)) {
    for (const value of Array.isArray(values) ? values : [values]) {
      if (typeof value !== 'string') return undefined;
      form.append(name, value);
    }
  }
  return form.toString().replaceAll('%5BREDACTED%5D', '[REDACTED]');
}
