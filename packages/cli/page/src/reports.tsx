// The pages for routes, errors and fields.
import type { JSX } from 'preact';
import type { Answers } from '../../src/commands/ui/answers.js';
import { formatDuration, formatPercent } from '../../src/terminal/format.js';
import { NO_FILTERS } from './address.js';
import { useAnswer } from './ask.js';
import { Charts } from './charts.js';
import {
  Answered,
  Bars,
  Copy,
  count,
  Link,
  Nothing,
  Table,
  Time,
  type ViewProps,
} from './parts.js';

interface Named {
  service: string | null;
  method: string | null;
  route: string;
  operation?: string;
}

function Name({ of: { method, route, operation } }: { of: Named }): JSX.Element {
  return (
    <>
      {method && <b>{method} </b>}
      {route}
      {operation && <span class="operation"> {operation}</span>}
    </>
  );
}

export function Routes({ filters, version }: ViewProps): JSX.Element {
  // `:id` may stand for the numbers in paths that have no route.
  const filterOf = ({ method, route }: Named): string =>
    `${method ?? ''} ${route.replaceAll(':id', '*')}`.trim();
  return (
    <section class="report" aria-label="Routes">
      <Charts filters={filters} version={version} />
      <Answered asked={useAnswer('routes', filters, version)}>
        {({ routes }) =>
          routes.length === 0 ? (
            <Nothing what="requests" filters={filters}>
              Routes are counted from the lines of httpLogger or pino-http.
            </Nothing>
          ) : (
            <Table
              label="Figures by route"
              columns={[
                'Route',
                'Service',
                '#Requests',
                '#Errors',
                '#p50',
                '#p95',
                '#p99',
                '5 ms to 10 s',
              ]}
            >
              {routes.map((each) => (
                <tr>
                  <td class="name">
                    {each.route.startsWith('/') ? (
                      <Link
                        to={{ view: undefined, route: filterOf(each), operation: each.operation }}
                      >
                        <Name of={each} />
                      </Link>
                    ) : (
                      <Name of={each} />
                    )}
                  </td>
                  <td class="dim">{each.service}</td>
                  <td class="number">{count(each.count)}</td>
                  <td class={each.errors > 0 ? 'number trouble bad' : 'number dim'}>
                    {formatPercent(each.errorRate)}
                  </td>
                  {[each.p50Ms, each.p95Ms, each.p99Ms].map((ms) => (
                    <td class="number">{formatDuration(ms ?? 0)}</td>
                  ))}
                  <td class="plain">
                    <Bars
                      counts={each.histogram.map((bucket) => bucket.count)}
                      label="Requests by latency"
                    />
                  </td>
                </tr>
              ))}
            </Table>
          )
        }
      </Answered>
    </section>
  );
}

export function Errors({ filters, version }: ViewProps): JSX.Element {
  return (
    <section class="report" aria-label="Errors">
      <Answered asked={useAnswer('errors', filters, version)}>
        {({ groups }) =>
          groups.length === 0 ? (
            <Nothing what="errors" filters={filters}>
              Nothing in this log has failed.
            </Nothing>
          ) : (
            <Table
              label="Groups of errors"
              columns={['#Count', 'Error', 'Where', 'Trend', 'First seen', 'Last seen', 'Example']}
            >
              {groups.map((each) => (
                <tr>
                  <td class="number">{count(each.count)}</td>
                  <td class="name">
                    {each.isNew && <span class="badge bad">new</span>} <b>{each.type}</b>{' '}
                    {each.message}
                  </td>
                  <td class="name">
                    <Name of={each} /> <span class="dim">{each.service}</span>
                  </td>
                  <td class="bad">
                    <Bars counts={each.trend} label="Over time" />
                  </td>
                  <td class="dim">
                    <Time at={each.firstSeen} withDay />
                  </td>
                  <td class="dim">
                    <Time at={each.lastSeen} withDay />
                  </td>
                  <td>
                    {each.requestId && (
                      <Link class="id" to={{ ...NO_FILTERS, view: undefined, q: each.requestId }}>
                        {each.requestId.slice(0, 8)}
                      </Link>
                    )}
                  </td>
                </tr>
              ))}
            </Table>
          )
        }
      </Answered>
    </section>
  );
}

export function Fields({ filters, version }: ViewProps): JSX.Element {
  return (
    <section class="report" aria-label="Fields">
      <Answered asked={useAnswer('fields', filters, version)}>
        {(report) =>
          report.routes.length === 0 ? (
            <Nothing what="requests" filters={filters}>
              Fields are taken from the headers, queries and bodies in the log.
            </Nothing>
          ) : (
            <Survey {...report} />
          )
        }
      </Answered>
    </section>
  );
}

function Survey({ routes, config, surveyed }: Answers['fields']): JSX.Element {
  const flaggedIn = ({ fields }: (typeof routes)[number]): number =>
    fields.filter(({ flags }) => flags.length > 0).length;
  const flagged = routes.reduce((sum, route) => sum + flaggedIn(route), 0);
  const json = JSON.stringify(config, null, 2);
  return (
    <>
      <p class="lead">
        {flagged === 0
          ? 'No unmasked field looks secret or personal.'
          : `${count(flagged)} unmasked ${flagged === 1 ? 'field looks' : 'fields look'} secret or personal.`}
        {surveyed && (
          <span class="dim">
            {' '}
            This is from the newest {count(surveyed)} requests. lantern fields reads them all.
          </span>
        )}
      </p>
      {flagged > 0 && (
        <details class="part">
          <summary>The configuration that masks them</summary>
          <pre class="code">{json}</pre>
          <p>
            <Copy text={json}>Copy for lantern.json</Copy>
          </p>
        </details>
      )}
      {routes
        .toSorted((a, b) => flaggedIn(b) - flaggedIn(a))
        .map((route, at) => (
          <details
            class="part"
            open={flaggedIn(route) > 0 || at === 0}
            key={`${route.service} ${route.method} ${route.route}`}
          >
            <summary>
              <Name of={route} />{' '}
              <span class="dim">
                {[
                  route.service,
                  `${count(route.count)} ${route.count === 1 ? 'request' : 'requests'}`,
                ]
                  .filter(Boolean)
                  .join(' · ')}
              </span>{' '}
              {flaggedIn(route) > 0 && <span class="badge warn">{flaggedIn(route)} flagged</span>}
            </summary>
            <Table
              label={`Fields of ${route.route}`}
              columns={['Field', 'In', '#Present', '#Masked', 'Looks like']}
            >
              {route.fields
                .toSorted((a, b) => b.flags.length - a.flags.length)
                .map(({ place, name, count: present, masked, flags }) => (
                  <tr>
                    <td class="name">{name}</td>
                    <td class="dim">{place}</td>
                    <td class="number">{count(present)}</td>
                    <td class={masked > 0 ? 'number' : 'number dim'}>{count(masked)}</td>
                    <td>
                      {flags.map((flag) => (
                        <span class={flag === 'secret' ? 'badge bad' : 'badge warn'}>{flag}</span>
                      ))}
                    </td>
                  </tr>
                ))}
            </Table>
          </details>
        ))}
    </>
  );
}
