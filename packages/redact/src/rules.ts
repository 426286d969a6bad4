import { REDACTED, type Censor } from './censors.js';
import { shared } from './follow/memory.js';
import type { SecretSet } from './follow/secret-set.js';
import { compileSecretKeys, type SecretKeys } from './judge/keys.js';
import { VALUE_STEM } from './judge/pairs.js';
import { checkOptions, type RedactorOptions } from './options.js';
import { cardNumber } from './patterns/card-number.js';
import { compileUserPatterns, routePattern } from './patterns/configured.js';
import { CREDENTIALS } from './patterns/credentials.js';
import { DATABASE_MESSAGES } from './patterns/database-messages.js';
import { iban } from './patterns/iban.js';
import { LINKS } from './patterns/links.js';
import { passwordHash } from './patterns/stored-secrets.js';
import type { ValuePattern } from './patterns/value-pattern.js';
import { compileCues, type Cue, type CueFinder, type Hits } from './text/cue-finder.js';
import { ESCAPINGS, type Escaping } from './text/encodings.js';

/** What a cue may be the start of. */
export type Lead =
  | { kind: 'key' }
  | { kind: 'clue' }
  | { kind: 'pattern'; pattern: ValuePattern }
  | { kind: 'escape'; escaping: Escaping };

export type LeadHits = Hits<Lead>;

/** What is known of one header name. */
export interface HeaderMemo {
  /** Its verdict. */
  readonly verdict: number;
  /** Its latest values with nothing to mask. Most headers repeat, and to compare is quick. */
  readonly clean: string[];
}

/** The options, checked and compiled. */
export interface Rules {
  keys: SecretKeys;
  findLeads: CueFinder<Lead>;
  /** These have no cues, so every string is searched for them. */
  userPatterns: readonly RegExp[];
  allowedHeaders: ReadonlySet<string> | undefined;
  headerMemos: Map<string, HeaderMemo>;
  censor: Censor;
  hasFixedMask: boolean;
  follows: boolean;
  /** The secrets among the environment variables, when the redactor was made. */
  environment?: SecretSet;
}

/** The text may hold a JSON Web Key or an RPC call, whose secrets have no secret keys. */
export const CLUE: Lead = { kind: 'clue' };

let defaultRules: Rules | undefined;

export function compileRules(options: RedactorOptions): Rules {
  checkOptions(options);
  // Each middleware makes its own default redactor, and one automaton serves them all.
  return Object.keys(options).length === 0 ? (defaultRules ??= compile({})) : compile(options);
}

function compile(options: RedactorOptions): Rules {
  const { censor = REDACTED, routes = [], allowHeaders } = options;
  const keys = compileSecretKeys(options.keys ?? [], options.headers ?? [], options.allow ?? []);
  const patterns = [
    ...CREDENTIALS,
    ...LINKS,
    ...DATABASE_MESSAGES,
    passwordHash,
    cardNumber,
    iban,
    ...routes.map(routePattern),
  ];
  return {
    keys,
    findLeads: compileCues([
      ...cues([...keys.stems, VALUE_STEM], { kind: 'key' }),
      ...cues(['kty', 'crv', 'method'], CLUE),
      ...ESCAPINGS.flatMap((escaping) => cues([escaping.cue], { kind: 'escape', escaping })),
      ...patterns.flatMap((pattern) =>
        cues(pattern.cues, { kind: 'pattern', pattern }, !pattern.insideWords),
      ),
    ]),
    userPatterns: compileUserPatterns(options.patterns),
    allowedHeaders: allowHeaders && new Set(allowHeaders.map((name) => name.toLowerCase())),
    headerMemos: new Map(),
    hasFixedMask: typeof censor === 'string',
    follows: options.follow ?? true,
    censor(secret, key) {
      if (typeof censor === 'string') return censor;
      return shared.mode === 'learn' ? REDACTED : String(censor(secret, key));
    },
  };
}

function cues(texts: readonly string[], meaning: Lead, atWordStart = false): Cue<Lead>[] {
  return texts.map((text) => ({ text, atWordStart, meaning }));
}
