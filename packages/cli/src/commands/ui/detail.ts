import { basename } from 'node:path';
import { CommandError } from '../../command.js';
import { asFields, asText, type Entry } from '../../entry.js';
import { errorChain, problemOf } from '../../error-fields.js';
import { exactFields, linesOfBody, textOf } from '../../json-text.js';
import { levelName, shorten } from '../../terminal/format.js';
import { commandLine } from '../curl/command-line.js';
import { chooseDestination } from '../curl/destination.js';
import { restoreRequest } from '../curl/request.js';
import { bodyOf } from '../trace/bodies.js';
import { errorsOf, layOut, ownFields, toneOf } from '../trace/rows.js';
import type { Detail, Side, Summary } from './answers.js';
import type { Store } from './store.js';

const LONGEST_TITLE = 300;
const FACTS = [
  'requestId',
  'correlationId',
  'trace_id',
  'userId',
  'tenantId',
  'clientIp',
  'culture',
];

export function summaryOf(
  store: Store,
  row: number,
  entry = store.entryAt(store.rows.heads.get(row)),
): Summary {
  const { exchange, fields, level, time } = entry;
  const trouble = errorsOf(entry)[0] ?? problemOf(fields.res)?.code;
  const common = {
    ...{ row, time, trouble: trouble && shorten(trouble, LONGEST_TITLE) },
    service: asText(fields.service),
    instance: entry.container ?? asText(fields.hostname) ?? basename(entry.source),
  };
  if (!exchange)
    return {
      ...common,
      tone: toneOf(level),
      result: levelName(level),
      title: shorten(entry.message, LONGEST_TITLE),
    };
  const { status, aborted, direction, method, url, operation, responseTime: ms } = exchange;
  const tone = toneOf(
    Math.max(level, (status ?? 500) >= 500 ? 50 : status! >= 400 || aborted ? 40 : 0),
  );
  return {
    ...{ ...common, operation, ms, title: shorten(url, LONGEST_TITLE) },
    tone: tone === 'plain' ? 'good' : tone,
    result: String(status ?? (aborted ? 'aborted' : 'failed')),
    method: shorten(direction === 'outbound' ? `→ ${method}` : method, 20),
  };
}

export async function detailOf(store: Store, row: number): Promise<Detail> {
  const head = store.entryAt(store.rows.heads.get(row));
  const story = await store.storyOf(row);
  const { rows, timeline } = layOut(story);
  const own = store
    .entriesOf(row)
    .filter(({ lineNumber }) => !head.exchange || lineNumber !== head.lineNumber);
  // Debug lines are written after those that followed them.
  own.sort((a, b) => (a.time ?? 0) - (b.time ?? 0));
  return {
    summary: summaryOf(store, row, head),
    facts: factsOf(head),
    request: sideOf(head, 'req'),
    response: sideOf(head, 'res'),
    error: errorOf(head),
    lines: own.map((entry) => {
      const { time, level, exchange, message } = entry;
      const call =
        exchange && `→ ${exchange.method} ${exchange.url} ${exchange.status ?? 'no reply'}`;
      return {
        time,
        tone: toneOf(level),
        level: levelName(level),
        message: call ?? message,
        note: call ? '' : ownFields(entry),
        errors: errorsOf(entry),
      };
    }),
    waterfall: rows.map(({ step, branches, label, result, tone }) => ({
      ...{ depth: branches.length, service: step.service, label, result, tone },
      ms: step.kind === 'line' ? undefined : step.end - step.start,
      from: timeline.place(step.start),
      to: timeline.place(step.end),
    })),
    shortfall: story.shortfall,
    curl: curlOf(head),
    raw: linesOfBody(head.text, false),
  };
}

function factsOf(entry: Entry): Detail['facts'] {
  const { url, route, operation, aborted } = entry.exchange ?? {};
  const fields = exactFields(entry);
  const all = {
    url,
    route,
    operation,
    aborted: aborted || undefined,
    ...Object.fromEntries(FACTS.map((name) => [name, fields[name]])),
    file: entry.source,
  };
  return Object.entries(all).flatMap(([name, value]): Detail['facts'] =>
    value === undefined ? [] : [[name, textOf(value)]],
  );
}

function sideOf(entry: Entry, side: 'req' | 'res'): Side | undefined {
  if (!entry.exchange) return undefined;
  const headers = Object.entries(asFields(asFields(entry.fields[side])?.headers) ?? {});
  return {
    headers: headers.flatMap(([name, values]) =>
      [values].flat().map((value): [string, string] => [name, textOf(value)]),
    ),
    body: bodyOf(entry, side),
  };
}

function errorOf({ fields }: Entry): string[] {
  const problem = problemOf(fields.res);
  const refusal = problem
    ? [problem.code, ...problem.errors.map(({ place, code }) => `  ${place}: ${code}`)]
    : [];
  const thrown = errorChain(fields.err).flatMap(({ title, frames, members }) => [
    ...title.split('\n'),
    ...frames,
    ...members.map((member) => `  - ${member}`),
  ]);
  return [...refusal, ...thrown];
}

function curlOf(entry: Entry): Detail['curl'] {
  if (entry.exchange?.direction !== 'inbound') return undefined;
  try {
    const replay = restoreRequest(entry);
    return {
      lines: commandLine(replay, chooseDestination(replay, undefined)),
      notes: replay.notes,
    };
  } catch (error) {
    if (error instanceof CommandError) return { lines: [], notes: [error.message] };
    throw error;
  }
}
