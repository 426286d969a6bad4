import { headerOf, requestIdsOf, traceparentOf } from './ids.js';
import { adopt, cheapest, distance, isWithin, type Step } from './step.js';

/** How far two machines' clocks may differ, where only the time ties a request to a call. */
const SKEW_MS = 1000;

/** One way to tell who caused a request: both sides give the same key. */
interface Clue {
  ofCause(step: Step): string | undefined;
  ofRequest(step: Step): (string | undefined)[];
  fits?(cause: Step, request: Step): boolean;
}

const parentSpan = ({ first }: Step): (string | undefined)[] => [traceparentOf(first).spanId];

/** The surest first. */
const CLUES: Clue[] = [
  {
    // A call that passed its own id on gets that back, which names no one request.
    ofCause({ kind, first }) {
      const id = kind === 'call' ? headerOf(first, 'res', 'x-request-id') : undefined;
      return id === first.requestId ? undefined : id;
    },
    ofRequest: ({ first }) => requestIdsOf(first),
  },
  {
    ofCause: ({ kind, first }) => (kind === 'call' ? traceparentOf(first).spanId : undefined),
    ofRequest: parentSpan,
    // Without spans of its own, a service sends one `traceparent` on all its calls.
    fits: (call, request) =>
      call.first.spanId === parentSpan(request)[0] ||
      request.entry === undefined ||
      targetOf(call) === targetOf(request),
  },
  {
    ofCause: (step) => (step.kind === 'call' ? targetOf(step) : undefined),
    ofRequest: (step) => [targetOf(step)],
    fits: (call, request) => distance(call, request.start) <= SKEW_MS,
  },
  {
    ofCause: ({ kind, first }) => (kind === 'line' || kind === 'call' ? undefined : first.spanId),
    ofRequest: parentSpan,
  },
  {
    // A proxy logs no call, and passes its request id on.
    ofCause: ({ kind, first }) => (kind === 'request' ? first.requestId : undefined),
    ofRequest: ({ first }) => [headerOf(first, 'req', 'x-request-id')],
    fits: (outer, inner) =>
      (outer.service !== inner.service || outer.first.fields.pid !== inner.first.fields.pid) &&
      outer.end - outer.start >= inner.end - inner.start &&
      distance(outer, inner.start) <= 1 &&
      distance(outer, inner.end) <= SKEW_MS,
  },
];

/** Puts each request under what caused it, and a line with no request id under its span. */
export function linkRequests(steps: readonly Step[]): void {
  for (const clue of CLUES) {
    const causes = indexBy(steps, clue.ofCause);
    for (const request of steps) {
      if (request.kind !== 'request' || request.parent) continue;
      const candidates = clue.ofRequest(request).flatMap((key) => causes.get(key) ?? []);
      const cause = cheapest(candidates, (step) => {
        const isAnswered = step.kind === 'call' && step.children.length > 0;
        if (isAnswered || clue.fits?.(step, request) === false) return Infinity;
        return isWithin(step, request) ? Infinity : Math.abs(step.start - request.start);
      });
      if (cause) adopt(cause, request);
    }
  }

  const spans = indexBy(steps, ({ kind, first }) => (kind === 'line' ? undefined : first.spanId));
  for (const line of steps) {
    const owner = line.kind === 'line' && !line.parent && spans.get(line.first.spanId)?.[0];
    if (owner) adopt(owner, line);
  }
}

const targets = new WeakMap<Step, string>();

function targetOf(step: Step): string | undefined {
  const exchange = step.entry?.exchange;
  if (exchange && !targets.has(step)) {
    targets.set(step, `${exchange.method} ${exchange.url.replace(/^https?:\/\/[^/]*/, '')}`);
  }
  return targets.get(step);
}

function indexBy(
  steps: readonly Step[],
  keyOf: (step: Step) => string | undefined,
): Map<string | undefined, Step[]> {
  const index = new Map<string | undefined, Step[]>();
  for (const step of steps) {
    const key = keyOf(step);
    if (key === undefined) continue;
    if (!index.has(key)) index.set(key, []);
    index.get(key)!.push(step);
  }
  return index;
}
