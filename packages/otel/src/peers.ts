import { installCommand, isMissing, lanternError, loadPeer, type Peer } from '@koa-lantern/shared';
import libraries from './libraries.cjs';

type Name = Exclude<Parameters<typeof libraries.load>[0], 'api-logs'>;

/** Before 2.10 and 0.221, a full queue drops log records with no count and no warning. */
const SDK = '>=2.10.0 <3.0.0 || >=3.1.0 <4.0.0';
const EXPORTER = '>=0.221.0 <0.224.0 || >=0.302.0 <0.400.0';

/** The first three also serve an app's own SDK, which may be much older than the one we set up. */
const RANGES: Record<Name, string> = {
  api: '>=1.4.1 <2.0.0',
  core: '>=1.15.2 <4.0.0',
  'context-async-hooks': '>=1.15.2 <4.0.0',
  resources: SDK,
  'sdk-trace': SDK,
  'sdk-metrics': SDK,
  'sdk-logs': '>=0.221.0 <0.224.0 || >=3.1.0 <4.0.0',
  'exporter-trace-otlp-http': EXPORTER,
  'exporter-trace-otlp-proto': EXPORTER,
  'exporter-metrics-otlp-http': EXPORTER,
  'exporter-metrics-otlp-proto': EXPORTER,
  'exporter-logs-otlp-http': EXPORTER,
  'exporter-logs-otlp-proto': EXPORTER,
};

/** Versions that belong together, and run on each Node that we support. */
const WHOLE_SET = [
  peer('api', '1.9.1'),
  ...(['core', 'context-async-hooks', 'resources', 'sdk-trace', 'sdk-metrics'] as const).map(
    (name) => peer(name, '2.12.1'),
  ),
  peer('sdk-logs', '0.223.2'),
  ...(['trace', 'metrics', 'logs'] as const).map((signal) =>
    peer(`exporter-${signal}-otlp-proto`, '0.223.2'),
  ),
];

/** What all of this package needs. An app that lacks it has no SDK of its own either. */
export function loadBase<Module>(name: 'api' | 'core'): Module {
  const advice = `For all that startTelemetry() needs, run instead: ${installCommand(...WHOLE_SET)}`;
  return load('koa-lantern/otel', name, advice);
}

/** A part of the SDK is checked and loaded only if the settings need it. */
export function loadSdk<Module>(name: Name): Module {
  const part = /trace|metrics|logs/.exec(name)?.[0].replace('trace', 'traces');
  const instead = part === undefined ? '' : `, or set "${part}" to false`;
  const advice = `Take the version that belongs to your other OpenTelemetry packages${instead}.`;
  return load('startTelemetry', name, advice);
}

/** No peer of ours. It comes with an SDK or an instrumentation that uses it. */
export function loadLogsApi<Module>(): Module | undefined {
  const attempt = libraries.load('api-logs');
  if ('module' in attempt) return attempt.module as Module;
  if (isMissing('@opentelemetry/api-logs', attempt.error)) return undefined;
  throw attempt.error;
}

function load<Module>(owner: string, name: Name, advice: string): Module {
  try {
    return loadPeer(owner, peer(name), () => libraries.load(name)) as Module;
  } catch (error) {
    const { code = '', message, cause } = error as NodeJS.ErrnoException;
    if (!/^LANTERN_\w+_PEER$/.test(code)) throw error;
    throw lanternError(code, `${message}\n${advice}`, cause === undefined ? {} : { cause });
  }
}

function peer(name: Name, range = RANGES[name]): Peer {
  return { name: `@opentelemetry/${name}`, range };
}
