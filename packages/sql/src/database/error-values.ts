export type DriverError = Error & Record<string, unknown>;

const GAP = '…';
/** A shorter value is removed only where it stands in quotes, or it would match by chance. */
const SHORTEST = 3;
/** A shorter one is not looked for inside words. */
const SHORTEST_IN_WORDS = 8;
const MAX_VALUES = 10_000;
const ROW = /(\)=|contains )\(.*\)/s;

/**
 * Takes a statement's values off its error, which is bound for the log. They have no keys there, so
 * no redactor could tell a password among them.
 */
export function removeValues(
  error: DriverError,
  statement: string,
  bound: readonly unknown[],
): void {
  for (const name of ['params', 'queryOptions', 'where', 'client', 'internalQuery'])
    delete error[name];
  const code = String(error.code);
  const { message, detail, hint } = error;
  const clean = cleanerOf(statement, bound);

  if (code.startsWith('22')) delete error.detail;
  else if (typeof detail === 'string')
    error.detail = ROW.test(detail) ? detail.replace(ROW, `$1(${GAP})`) : clean(detail);
  if (typeof hint === 'string') error.hint = clean(hint);

  // The server's own message of a broken constraint holds only names, and programs read it.
  if (code.startsWith('23') && error.routine !== 'exec_stmt_raise') return;
  const cleaned = clean(code.startsWith('22') ? message.replace(/"[^]*"/, `"${GAP}"`) : message);
  if (cleaned === message) return;
  error.message = cleaned;
  error.stack = error.stack?.replace(message, () => cleaned);
}

/** What the statement itself spells out is the program's text, even if a value happens to equal it. */
function cleanerOf(statement: string, bound: readonly unknown[]): (text: string) => string {
  const words = new Set(statement.toLowerCase().match(/\w+/g));
  const values = textsOf(bound)
    .filter((value) => !words.has(value))
    .sort((a, b) => b.length - a.length);
  const lowered = values.map((value) => value.toLowerCase());

  /** A parser quotes the token at which it gave up, and names are put in lower case. */
  function cleanQuote(quote: string, inside: string): string {
    const piece = inside.toLowerCase();
    return !words.has(piece) && lowered.some((value) => value.includes(piece)) ? `"${GAP}"` : quote;
  }
  return (text) => values.reduce(without, text).replace(/"([^"]+)"/g, cleanQuote);
}

function without(text: string, value: string): string {
  if (value.length < SHORTEST || !text.includes(value)) return text;
  if (value.length >= SHORTEST_IN_WORDS) return text.replaceAll(value, GAP);
  const escaped = value.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
  return text.replace(new RegExp(`(?<!\\w)${escaped}(?!\\w)`, 'g'), GAP);
}

function textsOf(bound: readonly unknown[]): string[] {
  const texts: string[] = [];
  // A set is visited as it grows, and ends a cycle.
  const values = new Set(bound);
  for (const value of values) {
    if (ArrayBuffer.isView(value)) {
      texts.push(Buffer.from(value.buffer, value.byteOffset, value.byteLength).toString('hex'));
    } else if (typeof value === 'object' && value !== null) {
      for (const each of Object.values(value)) if (values.size < MAX_VALUES) values.add(each);
    } else if (['string', 'number', 'bigint'].includes(typeof value)) texts.push(String(value));
  }
  return texts;
}
