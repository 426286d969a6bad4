import type { JSX } from 'preact';
import { useRef, useState } from 'preact/hooks';
import type { Status } from '../../src/commands/ui/answers.js';
import { formatBytes } from '../../src/terminal/format.js';
import { filtersOf, useAddress } from './address.js';
import { useAnswer, useTicks } from './ask.js';
import { Filters } from './filters.js';
import { count, Link } from './parts.js';
import { Errors, Fields, Routes } from './reports.js';
import { Requests } from './requests.js';

const VIEWS = { requests: Requests, routes: Routes, errors: Errors, fields: Fields };
const NAMES = Object.keys(VIEWS) as (keyof typeof VIEWS)[];

export function App(): JSX.Element {
  const address = useAddress();
  const { answer: status, fault } = useAnswer('status', '', useTicks(400));
  const [isPaused, setPaused] = useState(false);
  const version = useRef<number | undefined>(undefined);
  if (!isPaused) version.current = status?.lines;
  const name = NAMES.find((each) => each === address.get('view')) ?? 'requests';
  const View = VIEWS[name];
  const trouble = fault ?? status?.fault;

  return (
    <>
      <header>
        <h1>
          <img src="icon.svg" alt="" width={22} height={22} /> lantern
        </h1>
        <nav aria-label="Views">
          {NAMES.map((each) => (
            <Link
              to={{ view: each === 'requests' ? undefined : each, row: undefined, with: undefined }}
              aria-current={each === name ? 'page' : undefined}
            >
              {each[0]!.toUpperCase() + each.slice(1)}
            </Link>
          ))}
        </nav>
        {status && <Progress status={status} />}
        {(status?.state === 'live' || status?.state === 'reading') && (
          <button type="button" aria-pressed={isPaused} onClick={() => setPaused(!isPaused)}>
            Pause
          </button>
        )}
      </header>
      <main>
        <Filters address={address} />
        {trouble && (
          <p class="fault" role="alert">
            {trouble}
          </p>
        )}
        <View address={address} filters={filtersOf(address)} version={version.current} />
      </main>
    </>
  );
}

function Progress({
  status: { state, sources, lines, readBytes, totalBytes },
}: {
  status: Status;
}): JSX.Element {
  const names = sources.map((source) => source.replace(/^.*[/\\]/, '')).join(', ');
  return (
    <p class="progress dim">
      <span class="sources" title={sources.join(', ')}>
        {names}
      </span>
      <span>{count(lines)} lines</span>
      {state === 'reading' && (
        <progress aria-label="Reading the log" value={readBytes} max={totalBytes || 1} />
      )}
      {state === 'reading' && (
        <span>
          {formatBytes(readBytes)} of {formatBytes(totalBytes ?? 0)}
        </span>
      )}
      {state === 'live' && <span class="live">live</span>}
      {state === 'done' && <span>ended</span>}
    </p>
  );
}
