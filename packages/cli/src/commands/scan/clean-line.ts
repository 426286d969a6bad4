import { holdsLine } from '../../input/records.js';
import type { Line } from '../../input/read.js';
import { cleanJson, type Cleaned } from './clean-json.js';
import { parseSpans } from './json-spans.js';
import { Memories } from './memories.js';
import type { Policy } from './policy.js';

const PEM_START = /-----BEGIN [A-Z\d ]{0,40}PRIVATE KEY(?: BLOCK)?-----\s*$/;
const PEM_LINE = /^(\s{0,64})[A-Za-z\d+/]+={0,2}\s{0,8}$/;
const PEM_HEADER = /^\s{0,64}(?:$|(?:Proc-Type|DEK-Info|Version|Comment):)/;
const LOG_MEMBER = '"log":"';
const BARE_RECORD = /^\{"log":"(?:\\r)?\\n","stream":"\w+"(?:,"time":"[\dTZ:.+-]+")?\}$/;

/** Gives a function that masks the lines of a log in turn, each in its wrapper. */
export function createLineCleaner(policy: Policy): (line: Line) => Cleaned {
  /** Whose private key is being printed, over several lines. */
  let keyWriter: string | undefined;
  const memories = new Memories();

  /** A log line that a record holds as text is masked as it would be on its own. */
  function cleanInner(text: string): string {
    return holdsLine(text) ? cleanText(text).text : text;
  }

  function cleanText(text: string): Cleaned {
    const start = text.indexOf('{');
    const root = start >= 0 && text.trimEnd().endsWith('}') && parseSpans(text, start);
    // After other text, the JSON may be the value of a secret key in that.
    if (root && policy.clean(`${text.slice(0, start)}{"a":0}`).endsWith('{"a":0}')) {
      const prefix = text.slice(0, start);
      const masked = policy.clean(prefix);
      const json = memories.within(root, () => cleanJson(text, root, policy, cleanInner));
      const fields = masked === prefix ? json.fields : ['', ...json.fields];
      return { text: masked + json.text.slice(start), fields };
    }
    const masked = policy.clean(text);
    return { text: masked, fields: masked === text ? [] : [''] };
  }

  function cleanContent({ text, source, container }: Line): Cleaned {
    const writer = `${container}:${source}`;
    if (writer === keyWriter) {
      const indent = PEM_LINE.exec(text)?.[1];
      if (indent !== undefined) return { text: indent + policy.mask, fields: [''] };
      if (!PEM_HEADER.test(text)) keyWriter = undefined;
    }
    if (text.includes('-----BEGIN') && PEM_START.test(text)) keyWriter = writer;
    return cleanText(text);
  }

  /** A wrapper can hold secrets too. */
  function cleanWrapped(line: Line, text: string): Cleaned {
    const { container, wrap } = line;
    if (container !== undefined) {
      // The first cell of a table's row reads as the name in a `docker compose` prefix.
      const name = policy.clean(container);
      const prefix = wrap('').replace(container, () => name);
      return { text: prefix + text, fields: name === container ? [] : [''] };
    }
    const record = wrap('');
    if (!record.startsWith('{') || BARE_RECORD.test(record))
      return { text: wrap(text), fields: [] };
    // Docker and log shippers add the labels and variables that they were told to.
    const outer = cleanText(record);
    const content = JSON.stringify(text).slice(1, -1);
    return { ...outer, text: outer.text.replace(LOG_MEMBER, () => LOG_MEMBER + content) };
  }

  function cleanPiece({ text, wrap }: Line): Cleaned {
    if (/^[\s,;[\]]*$/.test(text)) return { text: wrap(text), fields: [] };
    const root = /^["[]/.test(text) && parseSpans(text, 0);
    const cleaned = root ? cleanJson(text, root, policy, cleanInner) : cleanText(text);
    return { ...cleaned, text: wrap(cleaned.text) };
  }

  return (line) => {
    if (line.piece) return cleanPiece(line);
    const inner = cleanContent(line);
    const { text, fields } = cleanWrapped(line, inner.text);
    return { text, fields: [...new Set([...inner.fields, ...fields])] };
  };
}
