import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import uPlot from 'uplot';
import type { Chart } from '../../src/commands/ui/answers.js';
import { formatClock, formatDuration } from '../../src/terminal/format.js';
import { go } from './address.js';
import { useAnswer } from './ask.js';
import { count } from './parts.js';

type Series = 'requests' | 'errors' | 'p50' | 'p95';

const HEIGHT = 92;
const FONT = '11px system-ui, sans-serif';
const COLORS: Record<Series, string> = {
  requests: '--plain',
  errors: '--bad',
  p50: '--plain',
  p95: '--warn',
};
const DARK = matchMedia('(prefers-color-scheme: dark)');

const colorOf = (name: string) => (): string =>
  getComputedStyle(document.body).getPropertyValue(name);
const isLatency = (series: Series): boolean => series.startsWith('p');

export function Charts({
  filters,
  version,
}: {
  filters: string;
  version: unknown;
}): JSX.Element | null {
  const { answer } = useAnswer('chart', filters, version);
  if (!answer) return null;
  return (
    <div class="charts">
      <Plot title="Requests" chart={answer} series={['requests']} />
      <Plot title="Errors" chart={answer} series={['errors']} />
      <Plot title="Latency" chart={answer} series={['p50', 'p95']} />
    </div>
  );
}

function Plot({
  title,
  chart,
  series,
}: {
  title: string;
  chart: Chart;
  series: Series[];
}): JSX.Element {
  const holder = useRef<HTMLDivElement>(null);
  const plot = useRef<uPlot | undefined>(undefined);
  const [pointed, setPointed] = useState<number | null>(null);

  useEffect(() => {
    const made = (plot.current = new uPlot(optionsOf(series, setPointed), [[]], holder.current!));
    const observer = new ResizeObserver(([entry]) =>
      made.setSize({ width: entry!.contentRect.width, height: HEIGHT }),
    );
    const redraw = (): void => made.redraw(true, true);
    observer.observe(holder.current!);
    DARK.addEventListener('change', redraw);
    return () => (
      observer.disconnect(),
      DARK.removeEventListener('change', redraw),
      made.destroy()
    );
  }, []);
  useEffect(() => {
    // A bar stands in the middle of its bucket, and an empty bucket on each side gives it room.
    const { times, stepMs } = chart;
    const middles = [times[0]! - stepMs, ...times, times.at(-1)! + stepMs].map(
      (time) => time + stepMs / 2,
    );
    plot.current!.setData([middles, ...series.map((name) => [null, ...chart[name], null])]);
  }, [chart]);

  const at = pointed !== null && chart.times[pointed - 1] !== undefined ? pointed - 1 : undefined;
  const figureOf = (name: Series): string => {
    const values = at === undefined ? chart[name] : [chart[name][at]];
    if (!isLatency(name)) return count(values.reduce((sum: number, each) => sum + (each ?? 0), 0));
    return at === undefined ? name : `${name} ${formatDuration(values[0] ?? 0)}`;
  };
  return (
    <figure>
      <figcaption>
        <b>{title}</b>
        {series.map((name) => (
          <span class={name}>{figureOf(name)}</span>
        ))}
        <span class="dim when">
          {at === undefined
            ? `per ${formatDuration(chart.stepMs).replace(/\.0+s/, 's')}`
            : formatClock(chart.times[at]!).slice(0, 8)}
        </span>
      </figcaption>
      <div
        ref={holder}
        role="img"
        aria-label={`${title} over time. Drag to select a time, or use the filters Since and Until.`}
      />
    </figure>
  );
}

function optionsOf(series: Series[], onPoint: (index: number | null) => void): uPlot.Options {
  const hasLines = series.every(isLatency);
  const axis = { font: FONT, stroke: colorOf('--dim'), ticks: { show: false }, gap: 2 };
  const clock = (time: number, step: number): string =>
    step >= 864e5
      ? new Date(time).toLocaleDateString('en', { month: 'short', day: 'numeric' })
      : formatClock(time).slice(0, step >= 6e4 ? 5 : step >= 1e3 ? 8 : 12);
  const amount = new Intl.NumberFormat('en', { notation: 'compact' });
  return {
    ...{ width: 200, height: HEIGHT, ms: 1, legend: { show: false }, padding: [8, 24, 0, 0] },
    cursor: { y: false, points: { show: false }, drag: { x: true, y: false, setScale: false } },
    scales: { y: { range: (_plot, _least, most) => [0, Math.max(most ?? 0, 2)] } },
    axes: [
      {
        ...axis,
        size: 22,
        gap: 5,
        space: 56,
        grid: { show: false },
        values: (_plot, ticks, _axis, _space, step) =>
          ticks.map((time, at) => (step < 1e3 && at % 2 ? '' : clock(time, step))),
      },
      {
        ...{ ...axis, size: 44, space: 24, grid: { stroke: colorOf('--rule'), width: 1 } },
        values: (_plot, ticks) =>
          ticks.map((each) =>
            hasLines ? formatDuration(each) : Number.isInteger(each) ? amount.format(each) : '',
          ),
      },
    ],
    series: [
      {},
      ...series.map((name): uPlot.Series =>
        hasLines
          ? {
              stroke: colorOf(COLORS[name]),
              width: 1.5,
              spanGaps: true,
              points: { size: 3, fill: colorOf(COLORS[name]), space: 0 },
            }
          : {
              fill: colorOf(COLORS[name]),
              width: 0,
              points: { show: false },
              paths: uPlot.paths.bars!({ size: [0.8, 24] }),
            },
      ),
    ],
    hooks: {
      setCursor: [({ cursor }) => onPoint(cursor.idx ?? null)],
      setSelect: [selectTime],
    },
  };
}

function selectTime(plot: uPlot): void {
  const { left, width } = plot.select;
  if (width < 3) return;
  const [since, until] = [left, left + width].map((x) =>
    new Date(plot.posToVal(x, 'x')).toISOString(),
  );
  plot.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
  go({ since, until });
}
