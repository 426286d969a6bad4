import { findFollowed } from '../follow/find.js';
import { maskFollowed } from '../follow/mask.js';
import { shared } from '../follow/memory.js';
import { keepScanned, takeScanned } from '../follow/scanned.js';
import { isAboutSigningIn } from '../judge/values.js';
import type { LeadHits, Rules } from '../rules.js';
import { withoutHalfEscape } from './encodings.js';
import { callsSignIn, leadsOf } from './leads.js';
import { boundaryOf, scanMultipart } from './multipart.js';
import { Passage, type Job, type Syntax, type TextDetails } from './passage.js';
import { scan } from './scan.js';
import { maskColumns, TABLE_TYPE } from './table.js';

/** How many times its own length a text may cost in decoded copies. What is left over is masked. */
const DECODING_BUDGET = 32;

export function redactText(rules: Rules, whole: string, details?: TextDetails): string {
  const text = details?.cut ? withoutHalfEscape(whole) : whole;
  const scanned = details && takeScanned(rules, text, details);
  if (scanned) return finish(scanned, details);
  const hits = leadsOf(rules, text);
  // Most text has no cue at all. A multipart body needs none, but has several lines.
  const isPlain = hits.starts.length === 0 && rules.userPatterns.length === 0 && !details?.cut;
  const isClean =
    isPlain && !text.includes('\n') && findFollowed(rules, text, details?.isKey).length === 0;
  if (isClean) return text;
  const passage = scanLeads(rules, text, hits, details);
  if (shared.mode !== 'learn') return finish(passage, details);
  if (details) keepScanned(passage, details);
  return text;
}

function finish(passage: Passage, { isKey, contentType = '' }: TextDetails = {}): string {
  const { text } = passage;
  maskFollowed(passage, isKey);
  if (passage.edits.length === 0) return text;
  const isJsonNumber = /^\s*-?\d+\s*$/.test(text) && /json/i.test(contentType);
  return isJsonNumber ? JSON.stringify(passage.edited()) : passage.edited();
}

function scanLeads(rules: Rules, text: string, hits: LeadHits, details: TextDetails = {}): Passage {
  const { contentType, cut = false } = details;
  const syntax = details.syntax ?? syntaxOf(text, contentType);
  let signsIn: boolean | undefined;
  let hasBucket: boolean | undefined;
  const job: Job = {
    rules,
    scan,
    budget: 0,
    secretVariables: undefined,
    // V8 looks for the first character, so a rare one rules most texts out quickly.
    isCodeGrant:
      text.includes('_code') && text.includes('authorization_code') && text.includes('grant_type'),
    hasJwk: false,
    signsIn: () =>
      (signsIn ??=
        isAboutSigningIn(details.path ?? (details.syntax ? pathOf(text) : '')) ||
        callsSignIn(text)),
    hasBucket: () => (hasBucket ??= /bucket/i.test(text)),
    thorough: rules.userPatterns.length > 0,
  };
  const boundary = text.includes('\n') ? boundaryOf(text, contentType) : undefined;
  const isTable = contentType !== undefined && TABLE_TYPE.test(contentType);

  function read(): Passage {
    const passage = new Passage(job, text, cut, syntax);
    job.budget = DECODING_BUDGET * text.length;
    if (boundary === undefined) scan(passage, hits);
    else scanMultipart(passage, boundary);
    if (isTable) maskColumns(passage);
    return passage;
  }

  const passage = details.isMasked ? new Passage(job, text, cut, syntax) : read();
  if (job.secretVariables === undefined) return passage;
  // Only now is it known which of the variables' names are secret.
  job.thorough = true;
  return read();
}

function syntaxOf(text: string, contentType: string | undefined): Syntax {
  if (contentType === undefined || !/x-www-form-urlencoded/i.test(contentType)) return 'text';
  // `curl -d` labels JSON and XML as a form.
  if (/^\s*[<{[]/.test(text)) return 'text';
  // An OAuth token request repeats the `code` of a redirect's query.
  return text.includes('grant_type=authorization_code') ? 'query' : 'form';
}

function pathOf(url: string): string {
  return url.split('?', 1)[0]!.replace(/^\w+:\/\/[^/]*/, '');
}
