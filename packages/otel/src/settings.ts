// Nothing here may import OpenTelemetry: the preset's types and checks must work without it.
import type { PathFilterOptions } from '@koa-lantern/context';
import type { Redactor } from '@koa-lantern/redact';
import type { Context } from 'koa';

/** Header names. A plain list is looked for in both directions. */
export type HeaderChoice =
  readonly string[] | { request?: readonly string[]; response?: readonly string[] };

export type AttributeValues = Readonly<Record<string, string | number | boolean>>;

/** The options of `startTelemetry` that a configuration file can hold. */
export interface TelemetrySettings {
  /** Default: `OTEL_SERVICE_NAME`, else `unknown_service:node`. */
  serviceName?: string;
  serviceNamespace?: string;
  serviceVersion?: string;
  /** More attributes of the service. They add to `OTEL_RESOURCE_ATTRIBUTES`. */
  resourceAttributes?: AttributeValues;
  /** Default: true. */
  traces?: boolean;
  /** Default: true. */
  metrics?: boolean;
  /** Default: true. */
  logs?: boolean;
  /** For signals with no `OTEL_<SIGNAL>_EXPORTER`. Default: `'otlp'`. */
  exporter?: 'otlp' | 'console' | 'none';
  /** The collector's base URL. Default: `OTEL_EXPORTER_OTLP_ENDPOINT`. With none, nothing is sent. */
  endpoint?: string;
  /** Default: `OTEL_EXPORTER_OTLP_PROTOCOL`, else `'http/protobuf'`. */
  protocol?: 'http/protobuf' | 'http/json';
  /** The share of new traces that is kept, from 0 to 1. Default: `OTEL_TRACES_SAMPLER`, else 1. */
  sampleRate?: number;
  /** Attributes for every log record. */
  logAttributes?: AttributeValues;
  /** Headers for every log record of a request. */
  logHeaders?: HeaderChoice;
  /** How long `flush` and `shutdown` wait for the collector. Default: 5000. */
  flushTimeoutMs?: number;
  /** Flushes on SIGTERM and SIGINT, and when the event loop has run empty. Default: true. */
  flushOnExit?: boolean;
}

/** What `startTelemetry` gives, as far as it can be told without OpenTelemetry's types. */
export interface Telemetry {
  /** Sends what is waiting. Gives `false` if some of it could not be sent in time. Never rejects. */
  flush(): Promise<boolean>;
  /** Like `flush`, and then stops. Providers that you gave are flushed, and left running. */
  shutdown(): Promise<boolean>;
}

export interface TracingOptions extends PathFilterOptions {
  /** Headers to copy to the server span, each by its name. Default: none. */
  headers?: HeaderChoice;
  /** Whether the caller's trace is continued. If not, the new trace links to it. Default: true. */
  trust?: boolean | ((ctx: Context) => boolean);
  /** Applies as well as those of `startTelemetry` and of the request's `httpLogger`. */
  redactor?: Redactor;
  /** Default: the first that was started, else the providers that are registered with the API. */
  telemetry?: Telemetry;
}
