import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Detail, Side, Summary } from '../../src/commands/ui/answers.js';
import { formatDuration } from '../../src/terminal/format.js';
import { go } from './address.js';
import { useAnswer } from './ask.js';
import { Folded, Value } from './folded.js';
import { Answered, Copy, Link, Time } from './parts.js';

const TABS = {
  Request: Messages,
  Lines,
  Waterfall,
  Raw: ({ raw }: Detail) => <Folded lines={raw} />,
};
const NAMES = Object.keys(TABS) as (keyof typeof TABS)[];

export function Details({
  row,
  isMarked,
  address,
  version,
}: {
  row: string;
  isMarked: boolean;
  address: URLSearchParams;
  version: unknown;
}): JSX.Element {
  const asked = useAnswer('request', `row=${encodeURIComponent(row)}`, version);
  const [copied, setCopied] = useState<string>();
  const name = NAMES.find((each) => each === address.get('tab')) ?? 'Request';
  const Tab = TABS[name];
  return (
    <section class="panel" aria-label="Details" tabIndex={0}>
      <Close />
      <Answered asked={asked}>
        {(detail) => (
          <>
            <h2>
              <Title summary={detail.summary} />
            </h2>
            <p class="actions">
              {detail.curl && (
                <Copy text={detail.curl.lines.join('\n')} onCopy={() => setCopied(row)}>
                  Copy as curl
                </Copy>
              )}
              {detail.request && (
                <a class="button" href={`api/har?row=${detail.summary.row}`} download="request.har">
                  Save as HAR
                </a>
              )}
              <button
                type="button"
                aria-pressed={isMarked}
                onClick={() => go({ with: isMarked ? undefined : row })}
              >
                Compare
              </button>
            </p>
            {isMarked && (
              <p class="hint" role="status">
                Now choose the other request. <Link to={{ row: undefined }}>Show the list</Link>
              </p>
            )}
            {copied === row && (
              <ul class="hint">
                {detail.curl?.notes.map((note) => (
                  <li>{note}</li>
                ))}
              </ul>
            )}
            {detail.error.length > 0 && <Trouble {...detail} />}
            <nav aria-label="Parts of the request">
              {NAMES.map((each) => (
                <Link to={{ tab: each }} aria-current={each === name ? 'page' : undefined}>
                  {each}
                  {each === 'Lines' && ` (${detail.lines.length})`}
                </Link>
              ))}
            </nav>
            <Tab key={detail.summary.row} {...detail} />
          </>
        )}
      </Answered>
    </section>
  );
}

export function Close(): JSX.Element {
  return (
    <Link class="button close" to={{ row: undefined, with: undefined }} aria-label="Close">
      ✕
    </Link>
  );
}

export function Title({
  summary: { tone, result, method, title, time, ms },
}: {
  summary: Summary;
}): JSX.Element {
  return (
    <>
      <span class={`badge ${tone}`}>{result}</span> {method} {title}{' '}
      <span class="dim small">
        <Time at={time} withDay />
        {ms !== undefined && ` · ${formatDuration(ms)}`}
      </span>
    </>
  );
}

/** The messages stand open, and the frames between them are folded. */
function Trouble({ error, summary }: Detail): JSX.Element {
  const messages = error.filter((line) => !/^\s+at /.test(line));
  return (
    <div class={`error ${summary.tone}`}>
      {messages.join('\n')}
      {messages.length < error.length && (
        <details>
          <summary class="dim">Stack</summary>
          <pre tabIndex={0}>{error.join('\n')}</pre>
        </details>
      )}
    </div>
  );
}

function Pairs({ pairs }: { pairs: [string, string][] }): JSX.Element {
  return (
    <dl>
      {pairs.map(([name, value]) => (
        <>
          <dt>{name}</dt>
          <dd>
            <Value text={value} />
          </dd>
        </>
      ))}
    </dl>
  );
}

function Messages({ facts, request, response }: Detail): JSX.Element {
  return (
    <>
      {request && <Body side={request} title="Request" />}
      {response && <Body side={response} title="Response" />}
      <details open class="part">
        <summary>General</summary>
        <Pairs pairs={facts} />
      </details>
      {request && <Headers side={request} title="Request" />}
      {response && <Headers side={response} title="Response" />}
    </>
  );
}

function Headers({ side: { headers }, title }: { side: Side; title: string }): JSX.Element {
  return (
    <details open class="part">
      <summary>
        {title} headers <span class="dim">{headers.length}</span>
      </summary>
      <Pairs pairs={headers} />
    </details>
  );
}

function Body({ side: { body }, title }: { side: Side; title: string }): JSX.Element | null {
  if (body === undefined) return null;
  return (
    <details open class="part">
      <summary>
        {title} body <span class="dim">{body.note}</span>
      </summary>
      {body.lines.length > 0 && <Folded lines={body.lines} />}
    </details>
  );
}

function Lines({ lines }: Detail): JSX.Element {
  if (lines.length === 0) return <p class="dim">This request wrote no other line.</p>;
  return (
    <ol class="lines">
      {lines.map(({ time, tone, level, message, note, errors }) => (
        <li>
          <span class="dim">
            <Time at={time} />
          </span>
          <span>
            <span class={`badge ${tone}`}>{level}</span>
          </span>
          <span>
            <Value text={message} />{' '}
            <span class="dim">
              <Value text={note} />
            </span>
            {errors.map((error) => (
              <div class="trouble bad">{error}</div>
            ))}
          </span>
        </li>
      ))}
    </ol>
  );
}

function Waterfall({ waterfall, shortfall }: Detail): JSX.Element {
  return (
    <>
      {shortfall && <p class="hint">{shortfall}</p>}
      <ol class="waterfall">
        {waterfall.map(({ depth, service, label, result, tone, ms, from, to }) => (
          <li>
            <span style={{ paddingLeft: `${Math.min(depth, 8) * 12}px` }} title={label}>
              {result && <span class={`badge ${tone}`}>{result}</span>} {label}{' '}
              <span class="dim">{service}</span>
            </span>
            <span class="number">{ms !== undefined && formatDuration(ms)}</span>
            <span class="track">
              <i
                class={`${tone} ${ms === undefined ? 'dot' : ''}`}
                style={{ left: `${from * 100}%`, width: `${(to - from) * 100}%` }}
              />
            </span>
          </li>
        ))}
      </ol>
    </>
  );
}
