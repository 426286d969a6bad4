// OpenTelemetry is loaded only on demand. `import()` would make `lantern` asynchronous for everyone.
export = {
  otel(): { module: unknown } | { error: unknown } {
    try {
      return { module: require('@koa-lantern/otel') };
    } catch (error) {
      return { error };
    }
  },
};
