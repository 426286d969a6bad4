import { asFields, asText, type Entry } from '../../entry.js';
import { exactFields, textOf } from '../../json-text.js';
import {
  formatClock,
  formatDay,
  formatDuration,
  levelName,
  plural,
} from '../../terminal/format.js';
import type { Story } from './collect.js';
import type { Step } from './step.js';
import { createTimeline, type Timeline } from './timeline.js';
import { buildTree } from './tree.js';

/** Deeper steps are drawn at this depth. */
const MAX_DEPTH = 16;

/** What a row shows in other ways, or what is the same on every line. */
const SHOWN = new Set([
  ...['level', 'severity', 'time', 'timestamp', '@timestamp', 'pid', 'hostname', 'name', 'service'],
  ...['msg', 'message', 'req', 'res', 'err', 'requestId', 'reqId', 'correlationId', 'clientIp'],
  ...['userId', 'tenantId', 'culture', 'trace_id', 'span_id', 'trace_flags', 'task', 'jobHandler'],
  ...['requestHeaders', 'responseHeaders'],
]);

export type Tone = 'good' | 'plain' | 'warn' | 'bad';

/** A step in words. Its texts are as logged, and not yet safe to show. */
export interface Row {
  step: Step;
  /** For each level from the top, whether more steps follow there. */
  branches: boolean[];
  label: string;
  result: string;
  tone: Tone;
  /** An app line's own fields, or a job's id. */
  note: string;
  /** The error, and then its causes. */
  errors: string[];
}

export interface Layout {
  rows: Row[];
  timeline: Timeline;
  services: string[];
  summary: string[];
}

export function layOut({ entries }: Story): Layout {
  const rows: Row[] = [];
  const pending = buildTree(entries)
    .reverse()
    .map((step) => ({ step, branches: [] as boolean[] }));
  for (let next; (next = pending.pop());) {
    const { step, branches } = next;
    rows.push({ step, branches, ...wordsOf(step), errors: errorsOf(step.entry) });
    const above = branches.slice(0, MAX_DEPTH - 1);
    for (const [index, child] of step.children.toReversed().entries()) {
      pending.push({ step: child, branches: [...above, index > 0] });
    }
  }
  const timeline = createTimeline(rows.map(({ step }) => step));
  const { start, end } = timeline;
  const when =
    entries[0]!.time === undefined
      ? []
      : [formatDay(start).replace(' ', ` ${formatClock(start)} `), formatDuration(end - start)];
  const services = [...new Set(rows.map(({ step }) => step.service))].filter(Boolean);
  return { rows, timeline, services, summary: [...when, plural(entries.length, 'line')] };
}

function wordsOf(step: Step): Pick<Row, 'label' | 'result' | 'tone' | 'note'> {
  const { kind, entry, first } = step;
  const field = (name: string): string => asText(first.fields[name]) ?? '';
  const plain = { result: '', tone: 'plain', note: '' } as const;
  if (entry?.exchange) {
    const { method, url, status, aborted } = entry.exchange;
    const result = [status, aborted && 'aborted'].filter(Boolean).join(' ') || 'no reply';
    const isBad = status === undefined || status >= 500 || entry.level >= 50;
    const tone = isBad ? 'bad' : status >= 400 || aborted ? 'warn' : 'good';
    return { label: `${kind === 'call' ? '→ ' : ''}${method} ${url}`, result, tone, note: '' };
  }
  switch (kind) {
    case 'job': {
      const { result, tone } = wordsOf(step.children.findLast(isAttempt)!);
      return { label: `job ${field('jobHandler')}`.trim(), result, tone, note: field('jobId') };
    }
    case 'attempt': {
      const result = asText(entry?.fields.outcome) ?? 'no outcome logged';
      const tone = result === 'completed' ? 'good' : toneOf(entry?.level ?? 40);
      return { label: `attempt ${field('attempt')}`, result, tone, note: '' };
    }
    case 'task':
      return { ...plain, label: `task ${field('task')}` };
    case 'line': {
      const result = first.level >= 40 ? levelName(first.level) : '';
      return { label: first.message, result, tone: toneOf(first.level), note: ownFields(first) };
    }
    default:
      return { ...plain, label: `request ${first.requestId}`, note: '(no exchange line)' };
  }
}

function isAttempt({ kind }: Step): boolean {
  return kind === 'attempt';
}

export function toneOf(level: number): Tone {
  return level >= 50 ? 'bad' : level >= 40 ? 'warn' : 'plain';
}

export function ownFields(entry: Entry): string {
  const { fields, jobId } = entry;
  const isInJob = jobId !== undefined && fields.attempt !== undefined;
  return Object.entries(exactFields(entry))
    .filter(([key]) => !SHOWN.has(key) && !(isInJob && (key === 'jobId' || key === 'attempt')))
    .map(([key, value]) => `${key}=${textOf(value)}`)
    .join(' ');
}

export function errorsOf(entry: Entry | undefined): string[] {
  const errors: string[] = [];
  for (let error = entry?.fields.err; error && errors.length < 4;) {
    const { type, message, cause } = asFields(error) ?? { message: error };
    const text = [asText(type), asText(message)].filter(Boolean).join(': ') || textOf(error);
    errors.push(errors.length === 0 ? text : `caused by ${text}`);
    error = cause;
  }
  return errors;
}
