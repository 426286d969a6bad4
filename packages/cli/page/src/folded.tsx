import type { JSX } from 'preact';

/** Of a longer text, only the outermost level starts open. */
const MOST_OPEN_LINES = 150;

const depthOf = (line: string): number => line.search(/\S|$/);

/** Lines of a body. If they are indented JSON, each object and list can be folded. */
export function Folded({ lines }: { lines: string[] }): JSX.Element {
  const isJson = /^[{[]$/.test(lines[0] ?? '');
  let at = 0;

  function readTo(outer: number): JSX.Element[] {
    const parts: JSX.Element[] = [];
    while (at < lines.length && depthOf(lines[at]!) > outer) {
      const line = lines[at++]!;
      const depth = depthOf(line);
      if (!isJson || !/[{[]$/.test(line) || depthOf(lines[at] ?? '') <= depth) {
        parts.push(<div>{isJson ? coloured(line.trimStart()) : line || ' '}</div>);
        continue;
      }
      const inner = readTo(depth);
      const end = lines[at++]?.trimStart();
      parts.push(
        <details open={depth === 0 || lines.length <= MOST_OPEN_LINES}>
          <summary>
            {coloured(line.trimStart())}
            <span class="folded dim">
              {' '}
              {inner.length} … {end}
            </span>
          </summary>
          <div class="inner">{inner}</div>
          {end}
        </details>,
      );
    }
    return parts;
  }
  return <div class="code">{readTo(-1)}</div>;
}

function coloured(line: string): JSX.Element {
  const [, key, value = ''] = /^("[^"\\]*(?:\\.[^"\\]*)*": )?(.*)$/s.exec(line)!;
  return (
    <>
      {key && <span class="key">{key}</span>}
      <Value text={value} />
    </>
  );
}

/** A text with its masks marked. */
export function Value({ text }: { text: string }): JSX.Element {
  return (
    <>
      {text
        .split(/(\[REDACTED[^\]]{0,20}\])/)
        .map((piece, at) => (at % 2 ? <mark>{piece}</mark> : piece))}
    </>
  );
}
