const BEGINS = /^(?:begin|start\s+transaction)\b/i;
const ENDS = /^(?:commit|end|abort|rollback(?!\s+(?:(?:work|transaction)\s+)?to\b))\b/i;

/** What the first statement of `text` does to a transaction. */
export function controlOf(text: string): 'begin' | 'end' | undefined {
  const statement = withoutLeadingComments(text);
  if (BEGINS.test(statement)) return 'begin';
  return ENDS.test(statement) ? 'end' : undefined;
}

function withoutLeadingComments(text: string): string {
  for (let rest = text.trimStart(); ;) {
    const closer = rest.startsWith('--') ? '\n' : rest.startsWith('/*') ? '*/' : undefined;
    if (closer === undefined) return rest;
    const end = rest.indexOf(closer, 2);
    if (end === -1) return '';
    rest = rest.slice(end + closer.length).trimStart();
  }
}
