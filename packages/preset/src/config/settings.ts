import { PROVIDER_NAMES } from '../culture-section.js';
import { ENRICHER_NAMES } from '../enrich-section.js';
import {
  about,
  choice,
  either,
  flag,
  json,
  list,
  map,
  object,
  off,
  share,
  text,
  whole,
  type Members,
  type Shape,
} from './shape.js';
import * as value from './values.js';

const MAX_TIMER_MS = 2 ** 31 - 1;

const level = choice('trace', 'debug', 'info', 'warn', 'error', 'fatal', 'silent');
const bodyChoice = either(flag, choice('on-error'));
const attributes = map(
  either({ ...text, mayBeEmpty: true }, flag, {
    kind: 'number',
    whole: false,
    min: -Number.MAX_SAFE_INTEGER,
    expected: 'a number',
  }),
);

const oneOrMore = (shape: Shape): Shape => either(shape, list(shape, 1));
const part = (members: Members): Shape => either(object(members), flag);
const secrets = (item: Shape): Shape => ({ ...list(item), addsUp: true });

const exclusions = (effect: string): Members => ({
  excludePaths: about(`Paths that ${effect}.`, list(value.pathPattern), []),
  excludeExtensions: about(`File extensions that ${effect}.`, list(value.extension), []),
});

const redaction = object({
  keys: about('More secret keys, by their words. Layers add up.', secrets(value.secretName)),
  headers: about('More secret headers. Layers add up.', secrets(value.secretName)),
  patterns: about('More secret values. Layers add up.', secrets(value.secretPattern)),
  routes: about('Paths whose parameters are secret. Layers add up.', secrets(value.secretRoute)),
  allow: about('Keys and headers that are not secret.', list(value.secretName)),
  allowHeaders: about('If given, all headers but these are masked.', list(value.secretName)),
  follow: about('Masks a secret that was seen once wherever it appears again.', flag, true),
  censor: about('What stands for a secret.', { ...text, mayBeEmpty: true }, '[REDACTED]'),
});

const logger = part({
  level: about('The lowest level that is written.', level, 'info'),
  name: about('The name on every line.', text),
  format: about(
    "The platform whose fields are written. Without it, pino's.",
    choice('gcp', 'datadog', 'ecs'),
  ),
  attributes: about('Fields for every line.', map(json)),
  headers: about('Headers for every line of a request.', value.headerChoice),
  maxBacklogBytes: about('How much may wait for a slow destination.', whole(1024), 8 * 2 ** 20),
});

const bodies: Members = {
  requestBody: about('Whether request bodies are logged.', bodyChoice, false),
  responseBody: about('Whether response bodies are logged.', bodyChoice, false),
  maxBodyBytes: about('How much of each body is kept.', whole(1, 64 * 2 ** 20), 16_384),
  contentTypes: about('The types whose bodies are logged.', list(value.contentType)),
  bodyFormat: about('"object" parses JSON and form bodies.', choice('text', 'object'), 'text'),
  reveal: about('Logs the structure of bodies, and only the values on these paths.', list(text)),
};

const route: Members = {
  ...bodies,
  sampleRate: about('The share of requests to log. Failed and slow ones always are.', share, 1),
  slowMs: about('A request that takes this long is slow.', whole(0)),
  slowLevel: about('The lowest level of a slow request.', level, 'warn'),
  debugLines: about(
    'Writes the lines below the level if the request fails or is slow.',
    either(choice('on-error'), off),
    false,
  ),
  longBodies: about(
    '"outline" shortens the texts and lists of a long JSON body.',
    choice('cut', 'outline'),
    'cut',
  ),
  operations: about(
    'Names GraphQL and JSON-RPC calls, and counts their errors as failures.',
    flag,
    false,
  ),
};

const override: Shape = {
  ...object({
    path: about('Paths, which may have parameters: "/users/:id".', oneOrMore(value.routePattern)),
    method: about('Only these methods.', oneOrMore(value.method)),
    ...route,
  }),
  required: ['path'],
};

const logging = part({
  ...route,
  overrides: about('Other settings for some routes. The first match applies.', list(override)),
  autoLogging: about('Whether exchange lines are written.', flag, true),
  useLevel: about('The level of a request that went well.', level, 'info'),
  ...exclusions('get no exchange line, besides the top-level ones'),
});

const outbound = part({
  hosts: about('Only these get the ids, such as "*.internal". Without it, all do.', list(text)),
  correlationHeader: about(
    'Carries the correlation id.',
    either(value.headerName, off),
    'X-Correlation-Id',
  ),
  contextHeaders: about(
    'More headers, each with the field of the context that it carries.',
    map(text),
  ),
  ...bodies,
});

const id = (header: string): Shape =>
  object({
    header: about('Read from the request and set on the reply.', value.headerName, header),
    trust: about("Whether the caller's id is taken.", flag, true),
  });

const nameFilter = (name: Shape): Shape =>
  object({
    include: about('Keep only these. Secrets among them stay masked.', list(name)),
    exclude: about('Leave these out.', list(name)),
  });

const enrich = part({
  enrichers: about(
    'The whole list. Without it: "default", and each enricher that is given options.',
    either(choice('default', 'all'), list(choice(...ENRICHER_NAMES))),
    'default',
  ),
  pipeline: about(
    'How the enrichers are run.',
    object({
      mode: about('One by one, or together.', choice('sequential', 'parallel'), 'sequential'),
      maxConcurrency: about('How many run at a time in parallel mode.', whole(1)),
      debug: about('A debug line for each enricher and each retry.', flag, false),
    }),
  ),
  resilience: about(
    'Timeouts and retries of asynchronous enrichers.',
    object({
      timeoutMs: about('How long one attempt may take.', whole(1, MAX_TIMER_MS), 5000),
      maxAttempts: about('How often an enricher that fails is run in all.', whole(1, 100), 1),
      retryDelayMs: about('The first wait, which then doubles.', whole(0, MAX_TIMER_MS), 100),
      maxRetryDelayMs: about('The longest wait.', whole(0, MAX_TIMER_MS), 2000),
    }),
  ),
  requestId: about('The id of this request.', id('X-Request-Id')),
  correlationId: about('The id that crosses services.', id('X-Correlation-Id')),
  clientIp: about(
    "The client's address.",
    object({
      trustProxy: about(
        "Your proxies, or how many every request passes. Without it, Koa's app.proxy decides.",
        either(value.proxyRange, list(value.proxyRange), whole(0), off),
      ),
      header: about('The one header that your proxies write.', value.headerName, 'X-Forwarded-For'),
    }),
  ),
  clientInfo: about(
    'Browser, OS and device.',
    object({ cacheSize: about('How many parsed user agents are kept.', whole(0, 1e6), 1000) }),
  ),
  userInformation: about(
    'The user, from ctx.state.user.',
    object({
      includeClaims: about('All claims, or those named.', either(flag, list(text)), false),
    }),
  ),
  httpHeaders: about("A masked copy of the request's headers.", nameFilter(value.headerName)),
  queryParameters: about('The decoded and masked query.', nameFilter(text)),
  ...exclusions('are not enriched'),
});

const errors = part({
  validationShape: about(
    'The shape of a validation failure.',
    choice('problem', 'aspnet', 'nedo'),
    'problem',
  ),
  ...exclusions('have their errors left to Koa'),
});

const provider = either(choice(...PROVIDER_NAMES), {
  ...object({
    query: about('The query parameter to read.', text),
    cookie: about('The cookie to read.', text),
    claim: about('The claims to read.', oneOrMore(text)),
    route: about('The route parameter to read.', text),
  }),
  single: true,
  expected: 'one pair such as { "query": "lang" }',
});

const culture = part({
  supported: about('The languages that the app can answer in.', list(value.languageTag, 1)),
  fallback: about('One of "supported". Without it, the first.', value.languageTag),
  providers: about('Where to look, in order.', list(provider), PROVIDER_NAMES.slice(0, 4)),
  timeZoneHeader: about('Names an IANA time zone.', either(value.headerName, off), 'X-Timezone'),
  fallbackTimeZone: about('For a request that names no valid one.', value.timeZone, 'UTC'),
  ...exclusions('get no culture'),
});

const telemetry = part({
  serviceName: about('OTEL_SERVICE_NAME beats it.', text),
  serviceNamespace: about('service.namespace in OTEL_RESOURCE_ATTRIBUTES beats it.', text),
  serviceVersion: about('service.version in OTEL_RESOURCE_ATTRIBUTES beats it.', text),
  resourceAttributes: about('More attributes of the service.', attributes),
  traces: about('Whether spans are exported.', flag, true),
  metrics: about('Whether metrics are exported.', flag, true),
  logs: about('Whether log records are exported.', flag, true),
  exporter: about('Where the signals go.', choice('otlp', 'console', 'none'), 'otlp'),
  endpoint: about("The collector's URL. OTEL_EXPORTER_OTLP_ENDPOINT beats it.", value.endpoint),
  protocol: about(
    'OTEL_EXPORTER_OTLP_PROTOCOL beats it.',
    choice('http/protobuf', 'http/json'),
    'http/protobuf',
  ),
  sampleRate: about('The share of new traces to keep. OTEL_TRACES_SAMPLER beats it.', share, 1),
  logAttributes: about('Attributes for every log record.', attributes),
  logHeaders: about('Headers for every log record of a request.', value.headerChoice),
  flushTimeoutMs: about('How long a flush waits for the collector.', whole(1, MAX_TIMER_MS), 5000),
  flushOnExit: about('Flush on SIGTERM, SIGINT and an empty event loop.', flag, true),
});

const tracing = part({
  headers: about('Headers to copy to the server span.', value.headerChoice),
  trust: about("Whether the caller's trace is continued.", flag, true),
  ...exclusions('get no span, besides the top-level ones'),
});

/** All that a file or a variable can set. */
export const SETTINGS = object({
  $schema: about('Where editors find this schema.', text),
  ...exclusions('are neither logged nor traced'),
  redaction: about('What is secret, besides the built-in rules. It covers all parts.', redaction),
  logger: about('The pino logger. false writes nothing.', logger, true),
  logging: about('One line for each request.', logging, true),
  outbound: about('One line for each HTTP call that the process makes.', outbound, false),
  enrich: about("What is added to each request's context.", enrich, true),
  errors: about('Errors as RFC 9457 problem details.', errors, true),
  culture: about('The language and time zone of each request.', culture, false),
  telemetry: about('OpenTelemetry traces, metrics and logs.', telemetry, false),
  tracing: about('The server span. It is on with "telemetry", and alone uses your SDK.', tracing),
});
