import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { TelemetrySettings } from '@koa-lantern/otel/internal';
import { checkOptions, is } from '@koa-lantern/shared';
import type { LanternOptions, LoggerSection } from '../options.js';
import { checkAdded, checkAgreement, checkAllowed } from './agreement.js';
import { Faults } from './faults.js';
import { findFiles, readFile } from './files.js';
import { Layers } from './layers.js';
import { yieldToOtelVariables } from './otel-variables.js';
import type { Node } from './parse.js';
import { Reader, type Values } from './reader.js';
import { readVariables, type Environment } from './variables.js';

export interface LoadConfigOptions {
  /** Where the files are. It must exist. Default: the working directory. */
  directory?: string | URL;
  /** Chooses `lantern.<environment>.json`. Default: `LANTERN_ENV`, else `NODE_ENV`. */
  environment?: string;
  /** The variables to read. Default: `process.env`. */
  env?: Environment;
}

type Section<Name extends keyof LanternOptions> = Exclude<LanternOptions[Name], true>;

/** Options for `lantern`. Only what was set is there, and a part that is on is an object. */
export interface LanternConfig extends Pick<
  LanternOptions,
  'excludePaths' | 'excludeExtensions' | 'redaction' | 'culture'
> {
  logger?: LoggerSection | false;
  logging?: Section<'logging'>;
  enrich?: Section<'enrich'>;
  errors?: Section<'errors'>;
  telemetry?: TelemetrySettings | false;
  tracing?: Section<'tracing'>;
}

const isEnvironment = is.check(
  'a name such as "production", with no slash',
  (name) => typeof name === 'string' && /^[^/\\\p{C}]{0,100}$/u.test(name),
);

/**
 * Reads `lantern.json`, `lantern.<environment>.json` and the `LANTERN_` variables, each over the one
 * before. If any has faults, it throws one error, `LANTERN_INVALID_CONFIG`, that lists them all.
 *
 * @example
 * app.use(lantern({ ...loadConfig(), container }));
 */
export function loadConfig(options: LoadConfigOptions = {}): LanternConfig {
  checkOptions('loadConfig', options, {
    directory: is.either(
      is.text,
      is.check('a file URL', (value) => value instanceof URL && value.protocol === 'file:'),
    ),
    environment: isEnvironment,
    env: is.object,
  });
  const { directory = '.', env = process.env } = options;
  const faults = new Faults();
  const reader = new Reader(faults);
  const layers = new Layers();

  function add(node: Node | undefined): void {
    if (node === undefined) return;
    const layer = reader.layer(node);
    checkAllowed(layers.values, layer, reader, faults);
    layers.add(layer);
    checkAdded(layers.values, layer, reader, faults);
  }

  const environment = options.environment?.trim() || environmentOf(env, faults);
  const names = ['lantern.json', ...(environment ? [`lantern.${environment}.json`] : [])];
  const folder = directory instanceof URL ? fileURLToPath(directory) : resolve(directory);
  let isWhole = true;
  for (const file of findFiles(folder, names, faults)) {
    const before = faults.count;
    const node = readFile(file, faults);
    isWhole &&= faults.count === before;
    add(node);
  }
  yieldToOtelVariables(layers.values.telemetry as Values | undefined, env);
  readVariables(env, faults).forEach(add);

  const config = layers.result();
  // What seems to be missing may stand in the file that could not be read.
  if (isWhole) checkAgreement(config, reader, faults);
  faults.throwIfAny();
  return config;
}

function environmentOf(env: Environment, faults: Faults): string | undefined {
  const variable = ['LANTERN_ENV', 'NODE_ENV'].find((name) => env[name]?.trim());
  if (variable === undefined) return undefined;
  const name = env[variable]!.trim();
  if (isEnvironment.accepts(name)) return name;
  faults.add(variable, `expected ${isEnvironment.expected}.`);
  return undefined;
}
