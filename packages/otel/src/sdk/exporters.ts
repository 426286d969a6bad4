import { readFileSync } from 'node:fs';
import { runInFrame } from '@koa-lantern/context/internal';
import { is } from '@koa-lantern/shared';
import type { ExportResult } from '@opentelemetry/core';
import { ExportResultCode } from '../api.js';
import { kindOf, warn } from '../faults.js';
import { loadSdk } from '../peers.js';
import type { TelemetrySettings } from '../settings.js';
import { badVariable, choice, choiceList, variable, wholeNumber } from './variables.js';

export type Signal = 'traces' | 'metrics' | 'logs';

export interface Exporter {
  export(batch: unknown, done: (result: ExportResult) => void): void;
  forceFlush?(): Promise<void>;
}

type Classes = Record<string, new (options?: object) => Exporter>;

const NAMES = {
  traces: { part: 'trace', otlp: 'OTLPTraceExporter', console: 'ConsoleSpanExporter' },
  metrics: { part: 'metrics', otlp: 'OTLPMetricExporter', console: 'ConsoleMetricExporter' },
  logs: { part: 'logs', otlp: 'OTLPLogExporter', console: 'ConsoleLogRecordExporter' },
} as const;

export const EXPORTERS = ['otlp', 'console', 'none'] as const;
export const PROTOCOLS = ['http/protobuf', 'http/json'] as const;

export const isEndpoint = is.check(
  'a URL such as http://localhost:4318',
  (value) => typeof value === 'string' && /^https?:\/\//i.test(value) && URL.canParse(value),
);

/** Makes the exporters that the settings ask for, and knows how they fare. */
export class Exporters {
  readonly all: Exporter[] = [];
  /** How many batches were lost. */
  failures = 0;
  /** The time for shutting down is over, and further batches would only keep the process alive. */
  abandoned = false;
  /** The app's SDK has taken the metrics over. Ours still serves the meters that were taken before. */
  metricsTaken = false;

  constructor(readonly settings: TelemetrySettings) {}

  for<Kind>(signal: Signal): Kind[] {
    const { part, otlp, console } = NAMES[signal];
    const upper = signal.toUpperCase();
    const kinds = choiceList(EXPORTERS, `${upper}_EXPORTER`) ?? [this.settings.exporter ?? 'otlp'];
    const made: Exporter[] = [];
    if (kinds.includes('console')) made.push(new (loadSdk<Classes>(`sdk-${part}`)[console]!)());
    const url = kinds.includes('otlp') ? this.#urlOf(signal) : undefined;
    if (url !== undefined) {
      const protocol =
        choice(PROTOCOLS, `EXPORTER_OTLP_${upper}_PROTOCOL`) ??
        this.settings.protocol ??
        choice(PROTOCOLS, 'EXPORTER_OTLP_PROTOCOL');
      const name = `exporter-${part}-otlp-${protocol === 'http/json' ? 'http' : 'proto'}` as const;
      made.push(new (loadSdk<Classes>(name)[otlp]!)({ url, ...transportOptions(upper) }));
    }
    for (const exporter of made) this.#watch(exporter, signal);
    return made as Kind[];
  }

  /** Left alone, an exporter would send to localhost. */
  #urlOf(signal: Signal): string | undefined {
    const own = endpointIn(`EXPORTER_OTLP_${signal.toUpperCase()}_ENDPOINT`);
    if (own !== undefined) return own;
    const base = this.settings.endpoint ?? endpointIn('EXPORTER_OTLP_ENDPOINT');
    if (base === undefined) return undefined;
    const url = new URL(base);
    url.pathname = `${url.pathname.replace(/\/$/, '')}/v1/${signal}`;
    return url.href;
  }

  /** The SDK says nothing of a lost batch, unless its own diagnostics are on. */
  #watch(exporter: Exporter, signal: Signal): void {
    const send = exporter.export.bind(exporter);
    exporter.export = (batch, done) => {
      const settle = (result: ExportResult): void => {
        if (result.code !== ExportResultCode.SUCCESS) {
          this.failures++;
          warn(signal, `OpenTelemetry: a batch of ${signal} was lost (${kindOf(result.error)}).`);
        }
        done(result);
      };
      if (this.abandoned) return done({ code: ExportResultCode.FAILED });
      // A full batch is sent from inside some request, which its socket would keep in memory.
      runInFrame(undefined, () => send(batch, settle));
    };
    this.all.push(exporter);
  }
}

/** The exporter reads these variables too, but passes over a bad one in silence. */
function transportOptions(signal: string): object {
  const names = (name: string): string[] => [
    `EXPORTER_OTLP_${signal}_${name}`,
    `EXPORTER_OTLP_${name}`,
  ];
  for (const name of ['CERTIFICATE', 'CLIENT_CERTIFICATE', 'CLIENT_KEY']) {
    const found = variable(...names(name));
    if (found === undefined) continue;
    try {
      readFileSync(found.text);
    } catch {
      throw badVariable(found.name, 'the path of a file that can be read');
    }
  }
  return {
    timeoutMillis: wholeNumber(1, ...names('TIMEOUT')),
    compression: choice(['gzip', 'none'], ...names('COMPRESSION')),
  };
}

function endpointIn(name: string): string | undefined {
  const found = variable(name);
  if (found && !isEndpoint.accepts(found.text)) throw badVariable(found.name, isEndpoint.expected);
  return found?.text;
}
