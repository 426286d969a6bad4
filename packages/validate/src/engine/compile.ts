import { createAjv, invalidSchema } from '@koa-lantern/rules/internal';
import type { ValidateFunction } from 'ajv';
import { isLenient, type Formats } from '../formats.js';
import type { Settings } from '../options.js';
import { compileDefaults } from '../prepare/defaults.js';
import { depthBound } from '../prepare/depth.js';
import { Navigator } from '../schema/navigator.js';
import type { SchemaDocument } from '../schema/node.js';
import { normalise } from '../schema/normalise.js';
import { warnOfSlips } from '../schema/slips.js';
import { compileStandard, type CompiledStandard } from '../standard/compile.js';
import { isStandardSchema } from '../standard/contract.js';
import { ajvKeywords } from './ajv-keywords.js';
import { badDefaults } from './check-defaults.js';
import type { CompiledSchema } from './compiled-schema.js';
import { wire } from './wire.js';

export function compileSchema(
  schema: unknown,
  settings: Settings,
): CompiledSchema | CompiledStandard {
  if (isStandardSchema(schema)) return compileStandard(schema);
  const document = normalise(schema, settings);
  const certain = new Navigator(document, false);
  const wiring = wire(document, settings.catalogue, certain);
  const ajv = createAjv({
    ...{ verbose: true, passContext: true, ownProperties: namesInheritedProperty(document) },
    // `normalise` has judged the keywords and the formats, and has said where.
    ...{ strictSchema: false, formats: formatsOf(document, settings) },
    keywords: ajvKeywords(wiring.uses, settings.maxErrors),
  });
  let validate: ValidateFunction;
  try {
    validate = ajv.compile(wiring.schema);
  } catch (cause) {
    throw invalidSchema(`The schema does not compile: ${(cause as Error).message}.`, { cause });
  }
  const tests = wiring.uses.flat().map(({ test }) => test);
  const possible = new Navigator(document, true);
  const compiled: CompiledSchema = {
    validate,
    defaults: compileDefaults(document, certain),
    depthBound: depthBound(document),
    providers: [...new Set(tests.flatMap(({ providers = [] }) => providers))],
    async: tests.some((test) => test.async),
    certain,
    possible,
    shape: possible,
    origins: wiring.origins,
  };
  const { $defs } = wiring.schema;
  const bad = badDefaults(document, compiled, (properties) => ajv.compile({ $defs, properties }));
  for (const { node, fault } of bad) {
    if (!isLenient(settings.formats))
      throw invalidSchema(`${fault} Give one that passes, or remove it.`);
    for (const each of certain.expand(node)) delete each.default;
    document.slips.push(`${fault} It is not applied.`);
  }
  warnOfSlips(schema as object, document.slips);
  return bad.length === 0
    ? compiled
    : { ...compiled, defaults: compileDefaults(document, certain) };
}

/** Those that the schema names, so that Ajv takes no `constructor` for a format. */
function formatsOf({ locations }: SchemaDocument, { formats }: Settings): Formats {
  const names = [...locations.keys()].flatMap(({ format }) =>
    typeof format === 'string' ? format : [],
  );
  return Object.fromEntries(
    names.map((name) => [name, Object.hasOwn(formats, name) ? formats[name]! : true]),
  );
}

/** Every object seems to have `constructor`. To ask whose it is takes time, so we ask only then. */
function namesInheritedProperty({ locations }: SchemaDocument): boolean {
  return [...locations.keys()].some((node) => {
    const maps = [node.properties, node.dependentRequired, node.dependentSchemas] as object[];
    const dependents = Object.values(node.dependentRequired ?? {}).flat() as string[];
    const names = [...maps.flatMap((map) => Object.keys(map ?? {})), ...dependents];
    return [...names, ...(node.required ?? [])].some((name) => name in Object.prototype);
  });
}
