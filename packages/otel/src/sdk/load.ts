import { createRequire } from 'node:module';
import { lanternError } from '@koa-lantern/context/internal';

const require = createRequire(import.meta.url);

/** The parts of the SDK are optional peers, and each is loaded only if the settings need it. */
export function load<Module>(name: string): Module {
  const found = loadIfInstalled<Module>(name);
  if (found !== undefined) return found;
  throw lanternError(
    'LANTERN_MISSING_PEER',
    `startTelemetry: these settings need the package @opentelemetry/${name}. Install it, in the ` +
      'version that belongs to your other OpenTelemetry packages.',
  );
}

export function loadIfInstalled<Module>(name: string): Module | undefined {
  const specifier = `@opentelemetry/${name}`;
  try {
    require.resolve(specifier);
  } catch {
    return undefined;
  }
  return require(specifier) as Module;
}
