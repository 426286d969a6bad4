// The OpenTelemetry packages are optional peers, and only those in use are loaded. See `loadPeer`.
type Name =
  | 'api'
  | 'api-logs'
  | 'context-async-hooks'
  | 'core'
  | 'exporter-logs-otlp-http'
  | 'exporter-logs-otlp-proto'
  | 'exporter-metrics-otlp-http'
  | 'exporter-metrics-otlp-proto'
  | 'exporter-trace-otlp-http'
  | 'exporter-trace-otlp-proto'
  | 'resources'
  | 'sdk-logs'
  | 'sdk-metrics'
  | 'sdk-trace';

export = {
  load(name: Name): { module: unknown } | { error: unknown } {
    try {
      switch (name) {
        case 'api':
          return { module: require('@opentelemetry/api') };
        case 'api-logs':
          return { module: require('@opentelemetry/api-logs') };
        case 'context-async-hooks':
          return { module: require('@opentelemetry/context-async-hooks') };
        case 'core':
          return { module: require('@opentelemetry/core') };
        case 'exporter-logs-otlp-http':
          return { module: require('@opentelemetry/exporter-logs-otlp-http') };
        case 'exporter-logs-otlp-proto':
          return { module: require('@opentelemetry/exporter-logs-otlp-proto') };
        case 'exporter-metrics-otlp-http':
          return { module: require('@opentelemetry/exporter-metrics-otlp-http') };
        case 'exporter-metrics-otlp-proto':
          return { module: require('@opentelemetry/exporter-metrics-otlp-proto') };
        case 'exporter-trace-otlp-http':
          return { module: require('@opentelemetry/exporter-trace-otlp-http') };
        case 'exporter-trace-otlp-proto':
          return { module: require('@opentelemetry/exporter-trace-otlp-proto') };
        case 'resources':
          return { module: require('@opentelemetry/resources') };
        case 'sdk-logs':
          return { module: require('@opentelemetry/sdk-logs') };
        case 'sdk-metrics':
          return { module: require('@opentelemetry/sdk-metrics') };
        case 'sdk-trace':
          return { module: require('@opentelemetry/sdk-trace') };
      }
    } catch (error) {
      return { error };
    }
  },
  /** From 1.10 on, `import` gives another copy of the API than `require`. */
  async importApi(): Promise<unknown> {
    try {
      return await import('@opentelemetry/api');
    } catch {
      // Jest allows no `import()`, and so the app has no such copy either.
      return undefined;
    }
  },
};
