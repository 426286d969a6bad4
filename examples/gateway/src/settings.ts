const LOG_FORMATS = ['pretty', 'json', 'gcp', 'datadog', 'ecs'] as const;

export interface Settings {
  host: string;
  port: number;
  logFormat: (typeof LOG_FORMATS)[number];
  /** Holds `lantern.json`. */
  configDirectory: string | URL;
  /** Where `/proxy/*` leads. Default: the inventory service. */
  upstreamUrl: URL | undefined;
  /** How long the upstream may stay silent before its reply begins. */
  upstreamTimeoutMs: number;
}

export class SettingError extends Error {}

/** An empty variable counts as unset, as `docker compose` passes them. */
export function readSettings(env: NodeJS.ProcessEnv, onTerminal: boolean): Settings {
  function read<T>(
    name: string,
    expected: string,
    parse: (text: string) => T | undefined,
  ): T | undefined {
    const text = env[name]?.trim();
    if (!text) return undefined;
    const value = parse(text);
    // The value stays out of the message: a URL may hold a password.
    if (value === undefined) throw new SettingError(`${name} must be ${expected}.`);
    return value;
  }

  return {
    host: read('HOST', 'an address', String) ?? '127.0.0.1',
    port: read('PORT', 'a number from 0 to 65535', integer(0, 65_535)) ?? 3000,
    logFormat:
      read('LOG_FORMAT', `one of ${LOG_FORMATS.join(', ')}`, logFormat) ??
      (onTerminal ? 'pretty' : 'json'),
    configDirectory: read('CONFIG_DIR', 'a folder', String) ?? new URL('..', import.meta.url),
    upstreamUrl: read(
      'UPSTREAM_URL',
      'a URL such as http://127.0.0.1:8080/api, with no user, query or fragment',
      baseUrl,
    ),
    upstreamTimeoutMs:
      read('UPSTREAM_TIMEOUT_MS', 'a number from 1 to 3600000', integer(1, 3_600_000)) ?? 30_000,
  };
}

function integer(min: number, max: number): (text: string) => number | undefined {
  return (text) => (/^\d+$/.test(text) && +text >= min && +text <= max ? +text : undefined);
}

function logFormat(text: string): Settings['logFormat'] | undefined {
  return LOG_FORMATS.find((format) => format === text.toLowerCase());
}

function baseUrl(text: string): URL | undefined {
  if (!/^https?:\/\//i.test(text) || !URL.canParse(text)) return undefined;
  const url = new URL(text);
  return url.username || url.password || url.search || url.hash ? undefined : url;
}
