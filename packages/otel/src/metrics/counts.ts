import { signalsOf } from '../work-trace.js';
import { boundedValues } from './bounded.js';

interface EnricherRun {
  name: string;
  outcome: string;
  durationMs: number;
  attempts: number;
  timeouts: number;
}

const boundedEnricher = boundedValues(100);
const boundedCode = boundedValues(500);

function countEnricherRun({ name, outcome, durationMs, attempts, timeouts }: EnricherRun): void {
  const { instruments } = signalsOf();
  if (instruments === undefined) return;
  const enricher = { 'lantern.enricher.name': boundedEnricher(name) };
  instruments.enricherRuns.add(1, { ...enricher, 'lantern.enricher.outcome': outcome });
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
