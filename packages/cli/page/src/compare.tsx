import { diffArrays } from 'diff';
import type { JSX } from 'preact';
import type { Detail, Side } from '../../src/commands/ui/answers.js';
import { useAnswer } from './ask.js';
import { Close, Title } from './details.js';
import { Answered } from './parts.js';

/** Past this many changed lines, two parts are shown as wholly different. */
const MOST_EDITS = 1000;

const pairs = (all: [string, string][] = []): string[] =>
  all.map(([name, value]) => `${name}: ${value}`);
const headers = (side?: Side): string[] => pairs(side?.headers).sort();
const body = (side?: Side): string[] => side?.body?.lines ?? [];

const PARTS: Record<string, (detail: Detail) => string[]> = {
  Error: ({ error }) => error,
  'Request body': ({ request }) => body(request),
  'Response body': ({ response }) => body(response),
  'Request headers': ({ request }) => headers(request),
  'Response headers': ({ response }) => headers(response),
  General: ({ facts }) => pairs(facts),
  Lines: ({ lines }) => lines.map(({ level, message, note }) => `${level} ${message} ${note}`),
};

export function Compare({ rows }: { rows: [string, string] }): JSX.Element {
  const first = useAnswer('request', `row=${encodeURIComponent(rows[0])}`, 0);
  const second = useAnswer('request', `row=${encodeURIComponent(rows[1])}`, 0);
  return (
    <section class="panel" aria-label="Comparison" tabIndex={0}>
      <Close />
      <Answered asked={first}>
        {(a) => (
          <Answered asked={second}>
            {(b) => (
              <>
                <h2>Comparison</h2>
                <div class="code diff">
                  <del>
                    <Title summary={a.summary} />
                  </del>
                  <ins>
                    <Title summary={b.summary} />
                  </ins>
                </div>
                {Object.entries(PARTS).map(([title, linesOf]) => (
                  <Part title={title} a={linesOf(a)} b={linesOf(b)} />
                ))}
              </>
            )}
          </Answered>
        )}
      </Answered>
    </section>
  );
}

function Part({ title, a, b }: { title: string; a: string[]; b: string[] }): JSX.Element | null {
  if (a.length + b.length === 0) return null;
  const changes = diffArrays(a, b, { maxEditLength: MOST_EDITS }) ?? [
    { value: a, removed: true, added: false },
    { value: b, removed: false, added: true },
  ];
  const differs = changes.some(({ added, removed }) => added || removed);
  return (
    <details open={differs} class="part">
      <summary>
        {title} {!differs && <span class="dim">the same</span>}
      </summary>
      <div class="code diff">
        {changes.flatMap(({ value, added, removed }) =>
          value.map((line) =>
            added ? <ins>{line}</ins> : removed ? <del>{line}</del> : <div>{line}</div>,
          ),
        )}
      </div>
    </details>
  );
}
