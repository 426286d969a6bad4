import { paint } from '../../terminal/color.js';
import { formatDuration, formatPercent } from '../../terminal/format.js';
import { safeText } from '../../terminal/safe-text.js';
import type { Report, RouteName } from './routes.js';
import { BOUNDS_MS, type Figures } from './tally.js';

const BARS = '·▁▂▃▄▅▆▇█';
const BAR_WIDTH = 40;
const HEADINGS = ['count', 'errors', 'p50', 'p95', 'p99'];

export function tableLines({ total, routes }: Report): string[] {
  const hasServices = new Set(routes.map(({ service }) => service)).size > 1;
  const rows = [
    ...routes.map((route) => ({ figures: route, name: nameOf(route, hasServices) })),
    { figures: total, name: paint('bold', 'all') },
  ].map((row) => ({ ...row, cells: cellsOf(row.figures) }));
  const widths = HEADINGS.map((heading, column) =>
    Math.max(heading.length, ...rows.map(({ cells }) => cells[column]?.length ?? 0)),
  );
  const align = (cells: string[]): string[] =>
    cells.map((cell, column) => cell.padStart(widths[column] ?? 0));
  return [
    paint('bold', [...align(HEADINGS), '5ms ···· 10s', 'route'].join('  ')),
    ...rows.map(({ figures, name, cells }) => {
      const painted = align(cells).map((cell, column) =>
        column === 1 && figures.errors > 0 ? paint('red', cell) : cell,
      );
      return [
        ...painted,
        paint('cyan', sparkline(figures.histogram.map(({ count }) => count))),
        name,
      ].join('  ');
    }),
    '',
    ...histogramLines(total),
  ];
}

export function nameOf(
  { service, method, route, operation }: RouteName,
  withService: boolean,
): string {
  const name = safeText([method, route, operation].filter(Boolean).join(' '));
  return withService && service !== null ? `${name}  ${paint('dim', safeText(service))}` : name;
}

function cellsOf({ count, errorRate, p50Ms, p95Ms, p99Ms }: Figures): string[] {
  return [
    String(count),
    shareOf(errorRate),
    ...[p50Ms, p95Ms, p99Ms].map((ms) => formatDuration(ms ?? 0)),
  ];
}

/** One error in a million is not 0.0%. */
function shareOf(share: number): string {
  return share > 0 && share < 0.001 ? '<0.1%' : formatPercent(share);
}

export function sparkline(counts: readonly number[]): string {
  const most = Math.max(...counts) || 1;
  return counts.map((count) => BARS[Math.ceil((count / most) * (BARS.length - 1))]).join('');
}

function histogramLines({ histogram, count: all }: Figures): string[] {
  const most = Math.max(...histogram.map(({ count }) => count));
  const isUsed = ({ count }: { count: number }): boolean => count > 0;
  const bound = (ms = 0): string => (ms < 1000 ? `${ms}ms` : `${ms / 1000}s`);
  return histogram
    .slice(histogram.findIndex(isUsed), histogram.findLastIndex(isUsed) + 1)
    .map(({ belowMs, count }) => {
      const label = belowMs === null ? `≥ ${bound(BOUNDS_MS.at(-1))}` : `< ${bound(belowMs)}`;
      const bar = paint('cyan', '█'.repeat(Math.ceil((count / most) * BAR_WIDTH)));
      const cells = [
        label.padStart(7),
        String(count).padStart(String(most).length),
        shareOf(count / all).padStart(6),
        bar,
      ];
      return cells.join('  ').trimEnd();
    });
}
