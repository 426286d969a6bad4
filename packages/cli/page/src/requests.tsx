import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { Summary } from '../../src/commands/ui/answers.js';
import { formatDuration } from '../../src/terminal/format.js';
import { go } from './address.js';
import { useAnswer } from './ask.js';
import { Charts } from './charts.js';
import { Compare } from './compare.js';
import { Details } from './details.js';
import { useKeys } from './keys.js';
import { Answered, count, Link, Nothing, Time, type ViewProps } from './parts.js';

const PAGE = 100;
const MOST = 2000;

export function Requests({ address, filters, version }: ViewProps): JSX.Element {
  const [limit, setLimit] = useState(PAGE);
  useEffect(() => setLimit(PAGE), [filters]);
  const asked = useAnswer('requests', `${filters}&limit=${limit}`, version);
  const [open, other] = [address.get('row') ?? undefined, address.get('with') ?? undefined];
  const rows = asked.answer?.rows ?? [];

  function move(by: number): void {
    const next = rows[rows.findIndex(({ row }) => String(row) === open) + by];
    if (next === undefined) return;
    go({ row: next.row }, open === undefined ? 'pushState' : 'replaceState');
    document.getElementById(`row-${next.row}`)?.focus();
  }
  const [down, up] = [() => move(1), () => move(-1)];
  useKeys({
    ...{ j: down, ArrowDown: down, k: up, ArrowUp: up },
    c: () => go({ with: other === undefined ? open : undefined }),
    Escape: () => go({ row: undefined, with: undefined }),
  });
  const isComparing = open !== undefined && other !== undefined && other !== open;

  return (
    <div class={open === undefined ? 'split' : 'split open'}>
      <section class="list" aria-label="Requests">
        <Charts filters={filters} version={version} />
        <Answered asked={asked}>
          {({ total }) =>
            total === 0 ? (
              <Nothing what="requests" filters={filters}>
                They appear here as the log is written.
              </Nothing>
            ) : (
              <>
                <List rows={rows} open={open} other={other} />
                <p class="foot dim">
                  <span>
                    {rows.length < total && `The newest ${count(rows.length)} of `}
                    {count(total)} {total === 1 ? 'row' : 'rows'}
                  </span>
                  {rows.length < Math.min(total, MOST) && (
                    <button type="button" onClick={() => setLimit(Math.min(limit * 2, MOST))}>
                      Show more
                    </button>
                  )}
                  <span class="keys">
                    <kbd>j</kbd> <kbd>k</kbd> move <kbd>c</kbd> compare <kbd>Esc</kbd> close
                  </span>
                </p>
              </>
            )
          }
        </Answered>
      </section>
      {isComparing && <Compare rows={[other, open]} />}
      {open !== undefined && !isComparing && (
        <Details row={open} isMarked={other === open} address={address} version={version} />
      )}
    </div>
  );
}

function List({
  rows,
  open,
  other,
}: {
  rows: Summary[];
  open?: string;
  other?: string;
}): JSX.Element {
  const hasInstances = new Set(rows.map(({ instance }) => instance)).size > 1;
  return (
    <table class="rows">
      <thead>
        <tr>
          <th scope="col" class="time">
            Time
          </th>
          <th scope="col" class="result">
            Status
          </th>
          <th scope="col">Request</th>
          <th scope="col" class="took number">
            Took
          </th>
          <th scope="col" class="from">
            From
          </th>
        </tr>
      </thead>
      <tbody>
        {rows.map((each) => (
          <tr
            key={each.row}
            class={[open, other].includes(String(each.row)) ? 'chosen' : ''}
            onClick={() => go({ row: each.row })}
          >
            <td class="time dim">
              <Time at={each.time} />
            </td>
            <td>
              <span class={`badge ${each.tone}`}>{each.result}</span>
            </td>
            <td>
              <Link
                to={{ row: each.row }}
                id={`row-${each.row}`}
                aria-current={String(each.row) === open}
              >
                {each.method && <b>{each.method} </b>}
                {each.title || '(no message)'}
              </Link>
              {each.operation && <span class="operation"> {each.operation}</span>}
              {each.trouble && <span class={`trouble ${each.tone}`}> {each.trouble}</span>}
            </td>
            <td class="number">{each.ms !== undefined && formatDuration(each.ms)}</td>
            <td class="from dim">
              {[each.service, (hasInstances || !each.service) && each.instance]
                .filter(Boolean)
                .join(' · ')}
            </td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}
