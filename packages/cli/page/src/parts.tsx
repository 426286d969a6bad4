// Small pieces that several views use.
import type { ComponentChildren, HTMLAttributes, JSX } from 'preact';
import { useState } from 'preact/hooks';
import { formatClock } from '../../src/terminal/format.js';
import { addressWith, go, NO_FILTERS, type Changes } from './address.js';
import type { Asked } from './ask.js';

export interface ViewProps {
  address: URLSearchParams;
  filters: string;
  /** Changes when more has been read. */
  version: unknown;
}

export const count = (number: number): string => number.toLocaleString('en');

export function Link({
  to,
  children,
  ...rest
}: { to: Changes } & Pick<
  HTMLAttributes<HTMLAnchorElement>,
  'id' | 'class' | 'aria-label' | 'aria-current' | 'children'
>): JSX.Element {
  function follow(event: MouseEvent): void {
    event.stopPropagation();
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    go(to);
  }
  return (
    <a {...rest} href={addressWith(to)} onClick={follow}>
      {children}
    </a>
  );
}

export function Time({
  at,
  withDay,
}: {
  at: number | null | undefined;
  withDay?: boolean;
}): JSX.Element | null {
  if (at === null || at === undefined) return null;
  const date = new Date(at);
  const day = date.toLocaleDateString('en', { month: 'short', day: 'numeric' });
  const text = withDay ? `${day} ${formatClock(at).slice(0, 8)}` : formatClock(at);
  return (
    <time dateTime={date.toISOString()} title={date.toLocaleString()}>
      {text}
    </time>
  );
}

function Notice({ title, children }: { title: string; children?: ComponentChildren }): JSX.Element {
  return (
    <div class="notice">
      <h2>{title}</h2>
      {children}
    </div>
  );
}

/** For a view with nothing in it. */
export function Nothing({
  what,
  filters,
  children,
}: {
  what: string;
  filters: string;
  children: string;
}): JSX.Element {
  if (filters === '')
    return (
      <Notice title={`No ${what} yet`}>
        <p>{children}</p>
      </Notice>
    );
  return (
    <Notice title={`No ${what} match these filters`}>
      <p>
        <Link to={NO_FILTERS}>Clear the filters</Link>
      </p>
    </Notice>
  );
}

/** Shows an answer, or why there is none. */
export function Answered<Answer>({
  asked,
  children,
}: {
  asked: Asked<Answer>;
  children(answer: Answer): ComponentChildren;
}): JSX.Element {
  const { answer, fault, isStale } = asked;
  if (answer !== undefined)
    return (
      <div class="answer" aria-busy={isStale}>
        {children(answer)}
      </div>
    );
  if (fault === undefined || isStale)
    return (
      <p class="notice dim" role="status">
        Loading…
      </p>
    );
  return (
    <p class="fault" role="alert">
      {fault}
    </p>
  );
}

export function Copy({
  text,
  children,
  onCopy,
}: {
  text: string;
  children: string;
  onCopy?(): void;
}): JSX.Element {
  const [result, setResult] = useState<string>();
  function copy(): void {
    onCopy?.();
    navigator.clipboard.writeText(text).then(
      () => setResult('Copied'),
      () => setResult('Not allowed'),
    );
    setTimeout(setResult, 1500);
  }
  return (
    <button type="button" onClick={copy} aria-live="polite">
      {result ?? children}
    </button>
  );
}

/** A small bar chart. */
export function Bars({ counts, label }: { counts: number[]; label: string }): JSX.Element {
  const most = Math.max(1, ...counts);
  const heights = counts.map((each) => (each === 0 ? 1 : 3 + (15 * each) / most));
  return (
    <svg
      class="bars"
      role="img"
      aria-label={`${label}: ${counts.join(', ')}`}
      width={counts.length * 6}
      height={18}
    >
      {heights.map((height, at) => (
        <rect
          x={at * 6}
          y={18 - height}
          width={4}
          height={height}
          class={counts[at] ? '' : 'none'}
        />
      ))}
    </svg>
  );
}

/** A table that scrolls sideways on a narrow screen. */
export function Table({
  label,
  columns,
  children,
}: {
  label: string;
  columns: string[];
  children: ComponentChildren;
}): JSX.Element {
  // A column whose name starts with # holds numbers.
  const cells = columns.map((name) => (
    <th scope="col" class={name.startsWith('#') ? 'number' : ''}>
      {name.replace('#', '')}
    </th>
  ));
  return (
    <div class="scroll" tabIndex={0} role="group" aria-label={label}>
      <table>
        <thead>
          <tr>{cells}</tr>
        </thead>
        <tbody>{children}</tbody>
      </table>
    </div>
  );
}
