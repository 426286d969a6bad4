// What `npm run test:with` tests. With the usual versions, those of package-lock.json, the sets hold
// both ends of each range under "Supported versions" in docs/compatibility.md.

const otel = (version, ...names) =>
  Object.fromEntries(names.map((name) => [`@opentelemetry/${name}`, version]));
const SDK = ['core', 'context-async-hooks', 'resources', 'sdk-metrics', 'propagator-b3'];
const EXPORTERS = ['logs', 'metrics', 'trace'].flatMap((signal) =>
  ['http', 'proto'].map((encoding) => `exporter-${signal}-otlp-${encoding}`),
);

const testsOf = (...packages) => packages.map((name) => `packages/${name}/test/**/*.test.ts`);

// The tests that a version of each can affect.
const LOADING = ['test/packaging/loading.test.ts'];
const PINO = testsOf('logging');
const AWILIX = testsOf('scope');
const KYSELY = testsOf('sql');
const OTEL = testsOf('otel');
const DATABASE = [...testsOf('sql', 'jobs'), 'test/compatibility/*.test.ts'];
const SWAGGER_UI = ['openapi', 'swagger-ui'].map((name) => `packages/openapi/test/${name}.test.ts`);
const KOA = [
  ...testsOf('context', 'logging', 'scope', 'errors', 'enrich', 'culture'),
  ...['packages/preset/test/lantern.test.ts', 'packages/preset/test/shutdown*.test.ts'],
  'test/combinations.test.ts',
];
const KOA_IN_DEPTH = [...KOA, ...testsOf('validate', 'contracts'), 'test/contracts.test.ts'];
const NODE = [
  ...KOA_IN_DEPTH,
  ...LOADING,
  ...testsOf('redact'),
  'packages/rules/test/groups/*.test.ts',
  'packages/cli/test/main.test.ts',
  'packages/cli/test/input/*.test.ts',
];

/** Slow, and about our own logic more than any version. Only `--full` runs them. */
export const SLOW = [
  'packages/jobs/test/{crashes,types}.test.ts',
  'packages/{cli,rules}/test/**/*.property.test.ts',
];

export const SETS = {
  // 20.19.0 and 22.12.0 are the oldest that `engines` admits: the first to require() an ES module.
  oldest: {
    node: '20.19.0',
    replace: {
      koa: '2.13.0',
      pino: '8.15.1',
      'pino-http': '8.5.0',
      awilix: '10.0.0',
      kysely: '0.27.0',
      pg: '8.11.0',
      'pg-boss': '10.1.6',
      '@electric-sql/pglite': '0.6.0',
      'swagger-ui-dist': '5.30.0',
      typebox: '1.0.0',
      ...otel('1.9.0', 'api'),
      ...otel('2.10.0', ...SDK, 'sdk-trace'),
      ...otel('0.221.0', ...EXPORTERS, 'api-logs', 'sdk-logs', 'sdk-node', 'instrumentation-http'),
      ...otel('0.69.0', 'instrumentation-koa'),
    },
    tests: [KOA_IN_DEPTH, LOADING, PINO, AWILIX, DATABASE, SWAGGER_UI, OTEL],
  },
  older: {
    node: '22.12.0',
    replace: { koa: '2.15.4', pino: '8.21.0', 'pino-http': '9.0.0', awilix: '12.0.0' },
    tests: [testsOf('context'), LOADING, PINO, AWILIX, ['test/combinations.test.ts']],
  },
  previous: {
    node: '22.23.3',
    replace: { koa: '2.16.4', pino: '9.14.0', 'pino-http': '10.5.0', awilix: '13.0.7' },
    tests: [KOA, PINO, AWILIX],
  },
  newest: {
    node: '24.21.0',
    replace: {
      kysely: '0.29.10',
      ...otel('1.10.0', 'api'),
      ...otel('3.1.2', ...SDK, 'sdk-trace', 'sdk-logs'),
      ...otel('0.302.0', ...EXPORTERS, 'sdk-node', 'instrumentation-http'),
      ...otel('0.223.3', 'api-logs'),
      ...otel('0.72.0', 'instrumentation-koa'),
    },
    tests: [NODE, KYSELY, OTEL],
  },
  // An app's own SDK of version 1. `startTelemetry` cannot set one up from these packages, as all other
  // tests of telemetry have it do, so `--full` adds nothing here.
  'own-sdk': {
    replace: {
      // This instrumentation-koa does not patch Koa 3.
      koa: '2.16.4',
      ...otel('1.4.1', 'api'),
      ...otel('1.15.2', ...SDK),
      ...otel('0.41.2', 'api-logs', 'sdk-logs', 'sdk-node', 'instrumentation-http'),
      ...otel('0.35.0', 'instrumentation-koa'),
    },
    tests: [['packages/otel/test/own-sdk.test.ts']],
    isPartial: true,
  },
};
