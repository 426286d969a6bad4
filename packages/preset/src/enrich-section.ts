import {
  clientInfo,
  clientIp,
  correlationId,
  defaultEnrichers,
  enrich,
  httpHeaders,
  machineInformation,
  queryParameters,
  requestBody,
  requestId,
  requestTime,
  requestUrl,
  userInformation,
  type ClientInfoOptions,
  type ClientIpOptions,
  type Enricher,
  type EnrichOptions,
  type HttpHeadersOptions,
  type IdOptions,
  type QueryParametersOptions,
  type UserInformationOptions,
} from '@koa-lantern/enrich';
import type { Redactor } from '@koa-lantern/redact';
import { checkOptions, invalidOption, is, optionError } from '@koa-lantern/shared';
import type { Middleware } from 'koa';
import { suggest } from './names.js';
import { refuseShared } from './refuse-shared.js';

interface BuiltInOptions {
  requestId?: IdOptions;
  correlationId?: IdOptions;
  clientIp?: ClientIpOptions;
  clientInfo?: Omit<ClientInfoOptions, 'redactor'>;
  userInformation?: Omit<UserInformationOptions, 'redactor'>;
  httpHeaders?: Omit<HttpHeadersOptions, 'redactor'>;
  queryParameters?: Omit<QueryParametersOptions, 'redactor'>;
}

type BuiltIn =
  keyof BuiltInOptions | 'requestTime' | 'requestUrl' | 'requestBody' | 'machineInformation';
type EnricherName = 'default' | 'all' | BuiltIn;

export interface EnrichSection extends Omit<EnrichOptions, 'enrichers'>, BuiltInOptions {
  /** The whole list. Default: the five default ones, and each built-in that is given options. */
  enrichers?: 'default' | 'all' | readonly (EnricherName | Enricher)[];
}

const FACTORIES: Record<BuiltIn, (given: BuiltInOptions, redactor: Redactor) => Enricher> = {
  requestTime: () => requestTime(),
  requestId: (given) => requestId(given.requestId),
  correlationId: (given) => correlationId(given.correlationId),
  requestUrl: (_given, redactor) => requestUrl({ redactor }),
  requestBody: () => requestBody(),
  clientIp: (given) => clientIp(given.clientIp),
  clientInfo: (given, redactor) => clientInfo({ ...given.clientInfo, redactor }),
  userInformation: (given, redactor) => userInformation({ ...given.userInformation, redactor }),
  machineInformation: () => machineInformation(),
  httpHeaders: (given, redactor) => httpHeaders({ ...given.httpHeaders, redactor }),
  queryParameters: (given, redactor) => queryParameters({ ...given.queryParameters, redactor }),
};

const BUILT_INS = Object.keys(FACTORIES) as BuiltIn[];
export const ENRICHER_NAMES: readonly EnricherName[] = ['default', 'all', ...BUILT_INS];

const WITH_OPTIONS: readonly (keyof BuiltInOptions)[] = [
  'requestId',
  'correlationId',
  'clientIp',
  'clientInfo',
  'userInformation',
  'httpHeaders',
  'queryParameters',
];

export function enrichFrom(
  section: EnrichSection,
  extras: readonly Enricher[],
  redactor: Redactor,
): Middleware {
  checkOptions<object>('lantern, enrich', section, {
    enrichers: is.either(is.oneOf('default', 'all'), is.check('a list', Array.isArray)),
    // `enrich` checks these itself.
    pipeline: is.anything,
    resilience: is.anything,
    logger: is.anything,
    excludePaths: is.anything,
    excludeExtensions: is.anything,
    ...Object.fromEntries(WITH_OPTIONS.map((name) => [name, is.object])),
  });
  const configured = WITH_OPTIONS.filter((name) => section[name] !== undefined);
  for (const name of configured) {
    refuseShared(`enrich.${name}`, section[name], 'redactor');
    // A bad option is a fault also while its enricher is off.
    FACTORIES[name](section, redactor);
  }

  const { enrichers: chosen = ['default', ...configured] } = section;
  const list = typeof chosen === 'string' ? [chosen] : chosen;
  const names = new Set(list.filter((each) => typeof each === 'string').flatMap(expand));
  // Objects come last, where they replace a built-in of the same name.
  const objects = [...list.filter((each) => typeof each !== 'string'), ...extras];
  const shadowed = configured.find((name) => objects.some((each) => each?.name === name));
  if (shadowed !== undefined) {
    throw optionError(
      `lantern: "enrich.${shadowed}" has no effect beside an enricher object of that name. ` +
        'Remove one of the two.',
    );
  }

  const { pipeline, resilience, logger, excludePaths, excludeExtensions } = section;
  const enrichers = [...[...names].map((name) => FACTORIES[name](section, redactor)), ...objects];
  return enrich({ enrichers, pipeline, resilience, logger, excludePaths, excludeExtensions });
}

function expand(name: EnricherName): BuiltIn[] {
  if (name === 'all') return BUILT_INS;
  if (name === 'default') return defaultEnrichers().map((each) => each.name as BuiltIn);
  if (BUILT_INS.includes(name)) return [name];
  const error = invalidOption('lantern', 'enrich.enrichers', 'enrichers or their names', name);
  throw optionError(`${error.message} ${suggest(name, ENRICHER_NAMES)}`);
}
