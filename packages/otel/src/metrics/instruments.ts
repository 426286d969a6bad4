import type { Counter, Histogram, Meter } from '@opentelemetry/api';

export interface Instruments {
  requestDuration: Histogram;
  enricherDuration: Histogram;
  enricherRuns: Counter;
  enricherFailures: Counter;
  enricherRetries: Counter;
  enricherTimeouts: Counter;
  validationFailures: Counter;
  truncatedBodies: Counter;
  droppedLines: Counter;
}

/** As the semantic conventions advise. */
const REQUEST_BUCKETS = [0.005, 0.01, 0.025, 0.05, 0.075, 0.1, 0.25, 0.5, 0.75, 1, 2.5, 5, 7.5, 10];
const ENRICHER_BUCKETS = [0.0001, 0.001, 0.005, 0.025, 0.1, 0.5, 2.5, 10];

export function createInstruments(meter: Meter): Instruments {
  const seconds = (name: string, description: string, buckets: number[]): Histogram =>
    meter.createHistogram(name, {
      description,
      unit: 's',
      advice: { explicitBucketBoundaries: buckets },
    });
  const count = (name: string, thing: string, description: string): Counter =>
    meter.createCounter(`lantern.${name}`, { description, unit: `{${thing}}` });

  return {
    requestDuration: seconds(
      'http.server.request.duration',
      'Duration of HTTP server requests.',
      REQUEST_BUCKETS,
    ),
    enricherDuration: seconds(
      'lantern.enricher.duration',
      'All attempts of a run, and the waits between them',
      ENRICHER_BUCKETS,
    ),
    enricherRuns: count('enricher.runs', 'run', 'Runs of an enricher'),
    enricherFailures: count('enricher.failures', 'run', 'Runs whose last attempt failed'),
    enricherRetries: count('enricher.retries', 'attempt', 'Attempts after the first'),
    enricherTimeouts: count('enricher.timeouts', 'attempt', 'Attempts that timed out'),
    validationFailures: count('validation.failures', 'error', 'Field errors'),
    truncatedBodies: count('log.truncated_bodies', 'body', 'Bodies that were logged in part'),
    droppedLines: count('log.dropped_lines', 'line', 'Lines that the destination did not get'),
  };
}
