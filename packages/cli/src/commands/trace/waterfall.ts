import { paint, type Style } from '../../terminal/color.js';
import { formatDuration, shorten } from '../../terminal/format.js';
import { brief, safeText } from '../../terminal/safe-text.js';
import { bodyOf } from './bodies.js';
import type { Story } from './collect.js';
import { layOut, type Row, type Tone } from './rows.js';
import type { Timeline } from './timeline.js';

const BAR_WIDTH = 16;
const MAX_SERVICE_WIDTH = 20;
const STYLES: Record<Tone, Style> = { good: 'green', plain: 'cyan', warn: 'yellow', bad: 'red' };

/** The story as lines for a terminal. */
export function* waterfall(story: Story, withBodies: boolean): Iterable<string> {
  const { rows, timeline, services, summary } = layOut(story);
  const nameOf = (service: string): string => shorten(safeText(service), MAX_SERVICE_WIDTH);
  const width = Math.max(0, ...services.map((service) => nameOf(service).length + 2));
  yield `${paint('bold', safeText(story.id))}  ${paint('dim', summary.join(', '))}`;

  for (const row of rows) {
    const { step, branches, tone } = row;
    const offset = `+${formatDuration(step.start - timeline.start)}`.padStart(7);
    const duration = (step.kind === 'line' ? '' : formatDuration(step.end - step.start)).padStart(
      6,
    );
    const trunk = branches.map((goesOn) => (goesOn ? '│ ' : '  '));
    const twig = branches.length === 0 ? '' : branches.at(-1) ? '├ ' : '└ ';
    const words = [
      step.kind === 'line' ? brief(row.label) : paint('bold', brief(row.label)),
      paint(STYLES[tone], brief(row.result)),
      paint('dim', brief(row.note)),
    ];
    yield (
      `${paint('dim', offset)} ${duration} ${bar(row, timeline)} ` +
      paint('magenta', nameOf(step.service).padEnd(width)) +
      paint('dim', trunk.slice(0, -1).join('') + twig) +
      words.filter(Boolean).join(' ')
    );

    const margin =
      ' '.repeat(offset.length + duration.length + BAR_WIDTH + width + 3) +
      paint('dim', trunk.join('') + (step.children.length > 0 ? '│ ' : '  '));
    for (const error of row.errors) yield margin + paint('red', brief(error));
    if (withBodies) for (const line of bodyLines(row)) yield margin + line;
  }
}

function* bodyLines({ step: { entry } }: Row): Iterable<string> {
  for (const side of ['req', 'res'] as const) {
    const body = entry?.exchange && bodyOf(entry, side);
    if (!body) continue;
    yield paint('dim', `${body.title}${body.note && ` (${brief(body.note)})`}`);
    for (const line of body.lines) yield `  ${safeText(line)}`;
  }
}

function bar({ step, tone }: Row, { place, pauses }: Timeline): string {
  const cellOf = (time: number): number =>
    Math.min(Math.floor(place(time) * BAR_WIDTH), BAR_WIDTH - 1);
  const from = cellOf(step.start);
  const to = Math.max(from + 1, Math.round(place(step.end) * BAR_WIDTH));
  const ground = Array<string>(BAR_WIDTH).fill(' ');
  for (const pause of pauses.slice(0, BAR_WIDTH))
    ground[cellOf((pause.start + pause.end) / 2)] = '┊';
  const mark = step.kind === 'line' ? '·' : (step.kind === 'job' ? '─' : '━').repeat(to - from);
  return (
    paint('dim', ground.slice(0, from).join('')) +
    paint(STYLES[tone], mark) +
    paint('dim', ground.slice(from + mark.length).join(''))
  );
}
