import type { Attributes } from '@opentelemetry/api';
import { signalsOf } from '../work-trace.js';
import { boundedValues } from './bounded.js';
import { harmless } from './harmless.js';

interface EnricherRun {
  name: string;
  outcome: string;
  durationMs: number;
  attempts: number;
  timeouts: number;
}

const boundedEnricher = boundedValues(100);
const boundedCode = boundedValues(500);

/** By enricher, and then by outcome. They are made once, since every request needs them. */
const enricherAttributes = new Map<string, Record<string, Attributes>>();

function attributesOf(enricher: string, outcome = ''): Attributes {
  let byOutcome = enricherAttributes.get(enricher);
  if (byOutcome === undefined) enricherAttributes.set(enricher, (byOutcome = {}));
  return (byOutcome[outcome] ??= {
    'lantern.enricher.name': enricher,
    ...(outcome && { 'lantern.enricher.outcome': outcome }),
  });
}

function countEnricherRun({ name, outcome, durationMs, attempts, timeouts }: EnricherRun): void {
  const { instruments } = signalsOf();
  if (instruments === undefined) return;
  const bounded = boundedEnricher(name);
  instruments.enricherRuns.add(1, harmless(attributesOf(bounded, outcome)));
  const enricher = harmless(attributesOf(bounded));
  if (outcome !== 'skipped') instruments.enricherDuration.record(durationMs / 1000, enricher);
  if (outcome === 'failed' || outcome === 'timeout') instruments.enricherFailures.add(1, enricher);
  if (attempts > 1) instruments.enricherRetries.add(attempts - 1, enricher);
  if (timeouts > 0) instruments.enricherTimeouts.add(timeouts, enricher);
}

/** What each of the other packages' diagnostics channels adds to the metrics. */
export const COUNTED_CHANNELS: Record<string, (message: never) => void> = {
  'koa-lantern:enricher:run': countEnricherRun,
  'koa-lantern:validation:failed'({ codes }: { codes: string[] }) {
    const failures = signalsOf().instruments?.validationFailures;
    for (const code of codes) failures?.add(1, { 'lantern.validation.code': boundedCode(code) });
  },
  'koa-lantern:log:truncated'({ body }: { body: string }) {
    signalsOf().instruments?.truncatedBodies.add(1, { 'lantern.log.body': body });
  },
  'koa-lantern:log:dropped'({ cause }: { cause: string }) {
    signalsOf().instruments?.droppedLines.add(1, { 'lantern.log.cause': cause });
  },
};
