import type { ErrorGroup, ErrorReport } from '../../analysis/errors.js';
import { paint, statusStyle } from '../../terminal/color.js';
import { formatClock, formatDay, plural } from '../../terminal/format.js';
import { brief, safeText } from '../../terminal/safe-text.js';
import { nameOf, sparkline } from '../stats/table.js';

const TREND_WIDTH = 12;

/** Two lines for each group: what failed, and below it where. */
export function tableLines({ groups, from, to }: ErrorReport, since: number | undefined): string[] {
  const hasServices = new Set(groups.map(({ service }) => service)).size > 1;
  const isOneDay = dateOf(from ?? 0) === dateOf(to ?? 0);
  const when = (time: number | null): string => {
    if (time === null) return '-';
    const clock = formatClock(time);
    return isOneDay ? clock.slice(0, 8) : `${dateOf(time).slice(5)} ${clock.slice(0, 5)}`;
  };
  const countWidth = Math.max('count'.length, String(groups[0]?.count).length);
  const timeWidth = when(0).length;
  const figures = (count: string, first: string, last: string): string =>
    [count.padStart(countWidth), first.padEnd(timeWidth), last.padEnd(timeWidth)].join('  ');
  const heading = `${figures('count', 'first', 'last')}  ${'trend'.padEnd(TREND_WIDTH)}`;

  const rows = groups.flatMap((group) => {
    const { count, firstSeen, lastSeen, trend, isNew, requestId, kind } = group;
    const start = figures(String(count), when(firstSeen), when(lastSeen));
    const mark = isNew ? `${paint('magenta', paint('bold', 'NEW'))} ` : '';
    const place = `${kind === 'call' ? '→ ' : ''}${nameOf(group, hasServices)}`;
    const id = requestId === null ? '' : `  ${paint('dim', safeText(requestId))}`;
    return [
      `${start}  ${paint('cyan', sparkline(trend))}  ${mark}${whatOf(group)}`,
      `${' '.repeat(heading.length)}  ${place}${id}`,
    ];
  });

  const total = groups.reduce((sum, { count }) => sum + count, 0);
  const span =
    from === null || to === null
      ? ''
      : `, from ${momentOf(from)} to ${isOneDay ? when(to) : momentOf(to)} ${formatDay(to).slice(11)}`;
  const fresh = groups.filter(({ isNew }) => isNew).length;
  return [
    paint('bold', `${heading}  failure`),
    ...rows,
    '',
    `${plural(total, 'failure')} in ${plural(groups.length, 'group')}${span}.`,
    ...(since === undefined ? [] : [`New since ${momentOf(since)}: ${plural(fresh, 'group')}.`]),
  ];
}

function whatOf({ type, message, status }: ErrorGroup): string {
  const style = status !== null && status >= 400 ? statusStyle(status) : 'red';
  const code = status === null || type === `HTTP ${status}` ? '' : `${status} `;
  return paint(style, code + safeText(type)) + (message && `: ${brief(message, 160)}`);
}

function dateOf(time: number): string {
  return formatDay(time).slice(0, 10);
}

function momentOf(time: number): string {
  return `${dateOf(time)} ${formatClock(time).slice(0, 8)}`;
}
