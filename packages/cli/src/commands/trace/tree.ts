import { basename } from 'node:path';
import { asText, type Entry } from '../../entry.js';
import { linkRequests } from './link.js';
import { putCalleesAfterCalls } from './order.js';
import { adopt, cheapest, distance, type Step } from './step.js';

/** `responseTime` is rounded, and its line is written a moment after the end. */
const SLACK_MS = 50;
/** A longer duration is no measurement. */
const MAX_DURATION_MS = 366 * 86_400_000;

/** Nests lines that are in time order, and gives the steps at the top. */
export function buildTree(entries: readonly Entry[]): Step[] {
  const hasManySources = entries.some(({ source }) => source !== entries[0]!.source);
  const steps: Step[] = [];
  const requests = new Map<string | undefined, Step[]>();
  const groups = new Map<string, Step>();

  function serviceOf({ fields, container, source }: Entry): string {
    const named = asText(fields.service) ?? container ?? asText(fields.name);
    return named ?? (hasManySources ? basename(source) : '');
  }

  function add(kind: Step['kind'], first: Entry, parent?: Step): Step {
    const end = endOf(first);
    const step: Step = {
      ...{ kind, service: serviceOf(first), start: end, end },
      ...{ entry: undefined, first, parent: undefined, children: [] },
    };
    if (parent) adopt(parent, step);
    steps.push(step);
    if (kind === 'request') {
      if (!requests.has(first.requestId)) requests.set(first.requestId, []);
      requests.get(first.requestId)!.push(step);
    }
    return step;
  }

  /** An id may stand for several requests: a replay repeats it, and a proxy passes it on. */
  function requestOf(entry: Entry, isDeferred: boolean): Step | undefined {
    if (entry.requestId === undefined) return undefined;
    const time = endOf(entry);
    const service = serviceOf(entry);
    const begun = (requests.get(entry.requestId) ?? []).filter(
      ({ start, first }) => start <= time + SLACK_MS || isSameSpan(first, entry),
    );
    const own = begun.filter(
      (step) => step.service === service && isSameProcess(step.first, entry),
    );
    // A job may run in any process, and long after.
    const candidates = own.length === 0 && isDeferred ? begun : own;
    const found = cheapest(candidates, (step) =>
      isSameSpan(step.first, entry) ? -1 : distance(step, time),
    );
    return found ?? (isDeferred ? undefined : add('request', entry));
  }

  function group(kind: Step['kind'], key: unknown[], entry: Entry, parent?: Step): Step {
    const name = JSON.stringify([kind, ...key]);
    if (!groups.has(name)) groups.set(name, add(kind, entry, parent));
    return groups.get(name)!;
  }

  function ownerOf(entry: Entry): Step | undefined {
    const { jobId, fields } = entry;
    const task = asText(fields.task);
    // An app's own line may name a job that it does not run in.
    const isInJob = jobId !== undefined && fields.attempt !== undefined;
    let owner = requestOf(entry, isInJob || task !== undefined);
    if (isInJob) {
      const job = group('job', [jobId], entry, owner);
      owner = job.children.at(-1);
      // A recurring job counts from 1 again, and a task may outlast its attempt.
      const isSame = owner && asText(owner.first.fields.attempt) === asText(fields.attempt);
      if (!isSame || (owner?.entry && task === undefined)) owner = add('attempt', entry, job);
    }
    if (task === undefined) return owner;
    const { source, lineNumber, index } = owner?.first ?? {};
    const key = [task, entry.requestId, source, lineNumber, index];
    return group('task', key, entry, owner);
  }

  const isInbound = (entry: Entry): boolean => entry.exchange?.direction === 'inbound';
  for (const entry of entries.filter(isInbound)) {
    close(add('request', entry), entry, entry.exchange!.responseTime);
  }
  for (const entry of entries.filter((each) => !isInbound(each))) {
    const owner = ownerOf(entry);
    const { outcome, durationMs } = entry.fields;
    if (owner?.kind === 'attempt' && entry.message === `job ${asText(outcome)}`) {
      close(owner, entry, typeof durationMs === 'number' ? durationMs : 0);
    } else {
      const step = add(entry.exchange ? 'call' : 'line', entry, owner);
      close(step, entry, entry.exchange?.responseTime ?? 0);
    }
  }

  // Children were made after their parents.
  for (const { parent, start, end } of steps.toReversed()) {
    if (parent === undefined) continue;
    if (parent.kind === 'request' && parent.entry) {
      // Its line came late, if one of its own lines is earlier than its start.
      const delay = Math.min(Math.max(parent.start - end, 0), SLACK_MS);
      parent.start -= delay;
      parent.end -= delay;
      continue;
    }
    parent.start = Math.min(parent.start, start);
    if (parent.entry === undefined) parent.end = Math.max(parent.end, end);
  }
  linkRequests(steps);
  for (const step of steps) if (step.parent === undefined) putCalleesAfterCalls(step);

  const byStart = (a: Step, b: Step): number => a.start - b.start;
  for (const { children } of steps) children.sort(byStart);
  return steps.filter(({ parent }) => parent === undefined).sort(byStart);
}

/** The line of an outbound call may have waited for a body, and then says for how long. */
function endOf({ time = 0, exchange, fields: { lineDelayMs } }: Entry): number {
  const isDelayed = exchange && typeof lineDelayMs === 'number' && lineDelayMs > 0;
  return isDelayed ? time - Math.min(lineDelayMs, MAX_DURATION_MS) : time;
}

function close(step: Step, entry: Entry, duration: number): void {
  step.entry = entry;
  step.end = endOf(entry);
  step.start = Math.min(step.start, step.end - Math.min(duration, MAX_DURATION_MS));
}

function isSameSpan(a: Entry, b: Entry): boolean {
  return a.spanId !== undefined && a.spanId === b.spanId;
}

function isSameProcess({ fields: a }: Entry, { fields: b }: Entry): boolean {
  return asText(a.pid) === asText(b.pid) && asText(a.hostname) === asText(b.hostname);
}
