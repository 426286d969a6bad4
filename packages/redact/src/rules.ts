import { REDACTED, type Censor } from './censors.js';
import { checkOptions, type RedactorOptions } from './options.js';
import { cardNumber } from './patterns/card-number.js';
import { compileUserPatterns, routePattern } from './patterns/configured.js';
import { CREDENTIALS } from './patterns/credentials.js';
import { iban } from './patterns/iban.js';
import type { ValuePattern } from './patterns/value-pattern.js';
import { compileSecretKeys, VALUE_STEM, type SecretKeys } from './secret-keys.js';
import { compileCues, type Cue, type CueFinder, type Hits } from './text/cue-finder.js';
import { ESCAPINGS, type Escaping } from './text/encodings.js';

/** What a cue may be the start of. */
type Lead =
  | { kind: 'key' }
  | { kind: 'pattern'; pattern: ValuePattern }
  | { kind: 'escape'; escaping: Escaping };

export type LeadHits = Hits<Lead>;

/** What is known of one header name. */
export interface HeaderMemo {
  readonly secret: boolean;
  /** Its last value with nothing to mask. Most headers repeat, and to compare is quick. */
  clean: unknown;
}

/** The options, checked and compiled. */
export interface Rules {
  keys: SecretKeys;
  findLeads: CueFinder<Lead>;
  /** These have no cues, so every string is searched for them. */
  userPatterns: readonly RegExp[];
  allowedHeaders: ReadonlySet<string> | undefined;
  headerMemos: Map<string, HeaderMemo>;
  lastCleanHeader: string;
  censor: Censor;
}

let defaultRules: Rules | undefined;

export function compileRules(options: RedactorOptions): Rules {
  checkOptions(options);
  // Each middleware makes its own default redactor, and one automaton serves them all.
  return Object.keys(options).length === 0 ? (defaultRules ??= compile({})) : compile(options);
}

function compile(options: RedactorOptions): Rules {
  const { censor = REDACTED, routes = [], allowHeaders } = options;
  const keys = compileSecretKeys(options.keys ?? [], options.headers ?? [], options.allow ?? []);
  const patterns = [...CREDENTIALS, cardNumber, iban, ...routes.map(routePattern)];
  return {
    keys,
    findLeads: compileCues([
      ...cues([...keys.stems, VALUE_STEM], { kind: 'key' }),
      ...ESCAPINGS.flatMap((escaping) => cues([escaping.cue], { kind: 'escape', escaping })),
      ...patterns.flatMap((pattern) =>
        cues(pattern.cues, { kind: 'pattern', pattern }, !pattern.insideWords),
      ),
    ]),
    userPatterns: compileUserPatterns(options.patterns),
    allowedHeaders: allowHeaders && new Set(allowHeaders.map((name) => name.toLowerCase())),
    headerMemos: new Map(),
    lastCleanHeader: '',
    censor:
      typeof censor === 'string' ? () => censor : (secret, key) => String(censor(secret, key)),
  };
}

function cues(texts: readonly string[], meaning: Lead, atWordStart = false): Cue<Lead>[] {
  return texts.map((text) => ({ text, atWordStart, meaning }));
}
