import { createHash } from 'node:crypto';
import { asFields, asText, type Entry } from '../../entry.js';
import { exactFields, textOf } from '../../json-text.js';
import { formatClock, formatDuration, formatPercent, plural } from '../../terminal/format.js';
import { brief, safeText } from '../../terminal/safe-text.js';
import { bodyOf } from './bodies.js';
import type { Story } from './collect.js';
import { STYLE } from './page-style.js';
import { layOut, type Row } from './rows.js';
import type { Timeline } from './timeline.js';

const MAX_DRAWN_PAUSES = 50;
const FACTS = [
  ...['requestId', 'correlationId', 'trace_id', 'span_id', 'jobId'],
  ...['userId', 'tenantId', 'clientIp', 'hostname'],
];

/** The story as the lines of one HTML page. It has no script, and may load nothing. */
export function* page(story: Story): Iterable<string> {
  const { rows, timeline, services, summary } = layOut(story);
  // The policy allows no `style` attribute, so the bars' places are in the one hashed sheet.
  const style = [
    STYLE,
    pauseRule(timeline),
    ...rows.map((row, at) => rule(row, at, timeline)),
  ].join('\n');
  const hash = createHash('sha256').update(style).digest('base64');
  const policy = `default-src 'none'; style-src 'sha256-${hash}'; base-uri 'none'; form-action 'none'`;
  const top = rows.find(({ step }) => step.kind === 'request') ?? rows[0]!;
  const { pauses, start, end } = timeline;
  const facts = [story.id, ...summary, services.join(', ')].filter(Boolean);
  const waits = `${plural(pauses.length, 'wait')} drawn short, in grey`;

  yield `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Trace ${escape(brief(story.id))}</title>
<style>${style}</style>
</head>
<body>
<header class="${top.tone}">
<h1>${escape(brief(top.label))} ${tag('result', top.result)}</h1>
<p>${[...facts, ...(pauses.length > 0 ? [waits] : [])].map((fact) => escape(brief(fact))).join(' &middot; ')}</p>
${story.shortfall ? `<p class="shortfall">${escape(story.shortfall)}</p>` : ''}
</header>
<main>
<div class="head"><span>Step</span><span class="service">Service</span>
<span class="number offset">Start</span><span class="number">Duration</span>
<span class="axis"><span>0</span><span>${formatDuration(end - start)}</span></span></div>`;
  for (const [at, row] of rows.entries()) yield section(row, at, timeline);
  yield '</main>\n</body>\n</html>';
}

function rule({ step, branches }: Row, at: number, { place }: Timeline): string {
  const from = place(step.start);
  const width = formatPercent(place(step.end) - from, 2);
  return `#s${at} { --depth: ${branches.length}; --from: ${formatPercent(from, 2)}; --width: ${width}; }`;
}

function pauseRule({ pauses, place }: Timeline): string {
  const stops = pauses.slice(0, MAX_DRAWN_PAUSES).map(({ start, end }) => {
    return `transparent 0 ${formatPercent(place(start), 2)}, var(--rule) 0 ${formatPercent(place(end), 2)}, `;
  });
  return `main { --pauses: linear-gradient(to right, ${stops.join('')}transparent 0 100%); }`;
}

function section(row: Row, at: number, timeline: Timeline): string {
  const { step, errors } = row;
  const duration = step.kind === 'line' ? '' : formatDuration(step.end - step.start);
  return `<details id="s${at}" class="step ${step.kind} ${row.tone}"><summary>
<span class="what">${tag('label', row.label)} ${tag('result', row.result)} ${tag('note', row.note)}
${errors.map((error) => tag('error', error)).join('')}</span>
<span class="service">${escape(brief(step.service))}</span>
<span class="number offset">+${formatDuration(step.start - timeline.start)}</span>
<span class="number">${duration}</span><span class="track"><span class="bar"></span></span>
</summary><div class="more">${factsOf(step.entry ?? step.first)}${step.entry ? folds(step.entry) : ''}</div></details>`;
}

function factsOf(entry: Entry): string {
  const { time, source, lineNumber } = entry;
  const fields = exactFields(entry);
  const ids = FACTS.map((name): [string, unknown] => [name, fields[name]]);
  const when = time === undefined ? '' : ` at ${formatClock(time)}`;
  return list([['logged', `${source}:${lineNumber}${when}`], ...ids]);
}

function folds(entry: Entry): string {
  const parts: string[] = [];
  for (const side of entry.exchange ? (['req', 'res'] as const) : []) {
    const headers = Object.entries(asFields(asFields(entry.fields[side])?.headers) ?? {});
    const title = side === 'req' ? 'Request headers' : 'Response headers';
    if (headers.length > 0) parts.push(fold(title, String(headers.length), list(headers)));
    const body = bodyOf(entry, side);
    if (body) parts.push(fold(body.title, body.note, block(body.lines), true));
  }
  const stack = asText(asFields(entry.fields.err)?.stack);
  if (stack) parts.push(fold('Stack', '', block(stack.split('\n'))));
  return parts.join('') + fold('Log line', '', block([entry.text]));
}

function fold(title: string, note: string, content: string, isOpen = false): string {
  return `<details${isOpen ? ' open' : ''}><summary>${title} ${tag('note', note)}</summary>${content}</details>`;
}

function list(pairs: [string, unknown][]): string {
  const items = pairs
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => `<dt>${escape(name)}</dt><dd>${escape(textOf(value))}</dd>`);
  return `<dl>${items.join('')}</dl>`;
}

function block(lines: string[]): string {
  return lines.length === 0 ? '' : `<pre>\n${lines.map(escape).join('\n')}</pre>`;
}

function tag(name: string, text: string): string {
  return text && `<span class="${name}">${escape(brief(text))}</span>`;
}

/** ASCII only, so that the page survives a shell that re-encodes what it redirects. */
function escape(text: string): string {
  return safeText(text).replace(/[&<>"']|[^ -~]/gu, (char) => `&#${char.codePointAt(0)};`);
}
