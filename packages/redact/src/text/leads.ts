import { shared } from '../follow/memory.js';
import { isUuid } from '../judge/randomness.js';
import { isAboutSigningIn } from '../judge/values.js';
import { PHRASE_CUE, recoveryPhrase } from '../patterns/stored-secrets.js';
import type { Lead, LeadHits, Rules } from '../rules.js';
import { NO_HITS } from './cue-finder.js';
import { startOfRun, tableOf } from './runs.js';

const KEY: Lead = { kind: 'key' };
const PHRASE: Lead = { kind: 'pattern', pattern: recoveryPhrase };
const SHORTEST_PHRASE = 47;
const LOWER_CASE_WORDS = tableOf(/[a-z ]/);

/** The cues of a text, with those that no automaton can know: phrases, and the request's own keys. */
export function leadsOf(rules: Rules, text: string): LeadHits {
  // It has no secret's shape, although many hold what could be the start of an IBAN.
  if (isUuid(text)) return NO_HITS;
  const hits = rules.findLeads(text);
  const declared = shared.memory?.declared;
  const words = startOfRun(text, LOWER_CASE_WORDS, SHORTEST_PHRASE);
  if (declared === undefined && words === -1) return hits;
  const more: [number, Lead][] = [];
  PHRASE_CUE.lastIndex = words === -1 ? text.length : words;
  for (let match; (match = PHRASE_CUE.exec(text));) more.push([match.index, PHRASE]);
  for (const name of declared ?? []) {
    for (let at = 0; (at = text.indexOf(name, at)) !== -1; at += name.length) more.push([at, KEY]);
  }
  if (more.length === 0) return hits;
  const all = hits.starts.map((start, index): [number, Lead] => [start, hits.meanings[index]!]);
  const sorted = all.concat(more).sort(([a], [b]) => a - b);
  return { starts: sorted.map(([start]) => start), meanings: sorted.map(([, lead]) => lead) };
}

const CALLED =
  /(?:"(?:method|operationName|action)\\?":\s{0,8}\\?"|<methodName>|\bmutation\b[^{}]{0,256}\{[\s\\n]{0,64})([\w./:-]{1,64})/g;

/** Whether the text calls an RPC method, or a GraphQL mutation, that is about signing in. */
export function callsSignIn(text: string): boolean {
  for (const [, name] of text.matchAll(CALLED)) if (isAboutSigningIn(name!)) return true;
  return false;
}
