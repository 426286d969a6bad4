import type { Redactor } from '@koa-lantern/redact';
import type { MeterProvider, Tracer, TracerProvider } from '@opentelemetry/api';
import { metrics, trace } from './api.js';
import { createInstruments, type Instruments } from './metrics/instruments.js';

/** The instrumentation scope of all that we make. */
export const SCOPE = 'koa-lantern';

/** A `LoggerProvider` of either SDK major. They declare the type in different packages. */
export interface LogProvider {
  getLogger(name: string, version?: string, options?: object): RecordLogger;
}

export interface RecordLogger {
  emit(record: object): void;
}

export interface Providers {
  /** Default: the one that is registered with the API. */
  tracerProvider?: TracerProvider | false;
  /** Default: the one that is registered with the API. */
  meterProvider?: MeterProvider | false;
  loggerProvider?: LogProvider;
}

/** Where one service's spans, measurements and log records go. */
export class Signals {
  logger: RecordLogger | undefined;
  readonly #providers: Providers = {};
  #tracer: Tracer | undefined;
  #meterProvider: MeterProvider | false = false;
  #instruments: Instruments | undefined;

  constructor(
    providers: Providers,
    readonly redactor?: Redactor,
    /** The tracer is of the SDK that we set up, whose samplers read no attributes. */
    public ownsSdk = false,
  ) {
    this.#set(providers);
  }

  /** From now on, these providers of the app's get their signals. */
  borrow(providers: Providers): void {
    this.#set(providers);
    if (providers.tracerProvider) this.ownsSdk = false;
  }

  #set(providers: Providers): void {
    const { tracerProvider, loggerProvider } = Object.assign(this.#providers, providers);
    this.#tracer = (tracerProvider || undefined)?.getTracer(SCOPE);
    this.logger = loggerProvider?.getLogger(SCOPE);
  }

  get tracer(): Tracer | undefined {
    return this.#providers.tracerProvider === undefined ? trace.getTracer(SCOPE) : this.#tracer;
  }

  get instruments(): Instruments | undefined {
    // Asked each time: instruments that were made before the SDK was registered stay dead.
    const provider = this.#providers.meterProvider ?? metrics.getMeterProvider();
    if (provider && provider !== this.#meterProvider) {
      this.#meterProvider = provider;
      this.#instruments = createInstruments(provider.getMeter(SCOPE));
    }
    return this.#instruments;
  }
}

/** On what `startTelemetry` gives. */
export const SIGNALS = Symbol.for('koa-lantern.signals.v1');

const STARTED = Symbol.for('koa-lantern.started-telemetry.v1');
const globals = globalThis as { [STARTED]?: Signals[] };

/** Oldest first. Two installed copies share the list. */
export const started = (globals[STARTED] ??= []);

const registered = new Signals({});

/** For what happens outside any traced request. */
export function defaultSignals(): Signals {
  return started[0] ?? registered;
}
