import { createRedactor, type RedactorOptions } from '@koa-lantern/redact';
import type { CultureSection } from '../culture-section.js';
import type { EnrichSection } from '../enrich-section.js';
import { findName, fold, suggest } from '../names.js';
import { shown, type Faults } from './faults.js';
import type { Reader, Values } from './reader.js';

/** Checks the settings that depend on each other, and may come from different layers. */
export function checkAgreement(config: Values, { places, refused }: Reader, faults: Faults): void {
  function report(path: string, message: string, dependsOn: string): void {
    // That one's own fault is listed, and this one would only follow from it.
    if (!refused.has(dependsOn)) faults.add(places.get(path)!, `${path}: ${message}`);
  }

  const { pipeline } = (config.enrich || {}) as EnrichSection;
  if (pipeline?.maxConcurrency !== undefined && pipeline.mode === undefined) {
    const message = 'it has no effect alone. Add "mode": "parallel".';
    report('enrich.pipeline.maxConcurrency', message, 'enrich.pipeline.mode');
  }

  const culture = config.culture as Partial<CultureSection> | false | undefined;
  if (!culture) return;
  if (culture.supported === undefined) {
    const message = '"supported" is missing. Expected a list such as ["en", "id"].';
    report('culture', message, 'culture.supported');
  } else if (culture.fallback !== undefined) {
    const { supported, fallback } = culture;
    culture.fallback = supported.includes(fallback) ? fallback : findName(fallback, supported);
    if (culture.fallback === undefined && supported.length > 0) {
      const message = `expected one of culture.supported. ${suggest(fallback, supported)}`;
      report('culture.fallback', message, 'culture.supported');
    }
  }
}

/** The other way round: a name that is added would stay readable, because it is allowed. */
export function checkAdded(all: Values, layer: Values, reader: Reader, faults: Faults): void {
  const allowed = new Set((all.redaction as RedactorOptions | undefined)?.allow?.map(fold));
  for (const list of ['keys', 'headers'] as const) {
    for (const name of (layer.redaction as RedactorOptions | null | undefined)?.[list] ?? []) {
      if (!allowed.has(fold(name))) continue;
      faults.add(
        reader.places.get(`redaction.${list}`)!,
        `redaction.${list}: "${shown(name)}" would not be masked, because redaction.allow has it too.`,
      );
    }
  }
}

/** `allow` beats `keys` and `headers`, so with it a later layer could remove a secret after all. */
export function checkAllowed(earlier: Values, layer: Values, reader: Reader, faults: Faults): void {
  const {
    keys = [],
    headers = [],
    allow: known = [],
  } = (earlier.redaction ?? {}) as RedactorOptions;
  const allow = (layer.redaction as RedactorOptions | null | undefined)?.allow ?? [];
  if (allow.length === 0 || keys.length + headers.length === 0) return;

  const named = new Set([...keys, ...headers].map(fold));
  const builtIn = createRedactor();
  const configured = createRedactor({ keys, headers });
  const allowed = new Set(known.map(fold));
  for (const name of allow.filter((each) => !allowed.has(fold(each)))) {
    if (named.has(fold(name)) || (configured.isSecret(name) && !builtIn.isSecret(name))) {
      faults.add(
        reader.places.get('redaction.allow')!,
        `redaction.allow: an earlier layer makes "${shown(name)}" secret, and a later one cannot undo that.`,
      );
    }
  }
}
