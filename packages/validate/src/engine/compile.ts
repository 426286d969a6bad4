import { createAjv, invalidSchema } from '@koa-lantern/rules/internal';
import type { ValidateFunction } from 'ajv';
import type { Settings } from '../options.js';
import { compileDefaults } from '../prepare/defaults.js';
import { depthBound } from '../prepare/depth.js';
import { Navigator } from '../schema/navigator.js';
import type { SchemaDocument } from '../schema/node.js';
import { normalise } from '../schema/normalise.js';
import { ajvKeywords } from './ajv-keywords.js';
import { checkDefaults } from './check-defaults.js';
import type { CompiledSchema } from './compiled-schema.js';
import { wire } from './wire.js';

export function compileSchema(schema: unknown, settings: Settings): CompiledSchema {
  const document = normalise(schema, settings.schemas, settings.catalogue);
  const certain = new Navigator(document, false);
  const wiring = wire(document, settings.catalogue, certain);
  const ajv = createAjv({
    ...{ verbose: true, passContext: true, ownProperties: namesInheritedProperty(document) },
    keywords: ajvKeywords(wiring.uses, settings.maxErrors),
  });
  let validate: ValidateFunction;
  try {
    validate = ajv.compile(wiring.schema);
  } catch (cause) {
    throw invalidSchema(`The schema does not compile: ${(cause as Error).message}.`, { cause });
  }
  const tests = wiring.uses.flat().map(({ test }) => test);
  const compiled: CompiledSchema = {
    validate,
    defaults: compileDefaults(document, certain),
    depthBound: depthBound(document),
    providers: [...new Set(tests.flatMap(({ providers = [] }) => providers))],
    async: tests.some((test) => test.async),
    certain,
    possible: new Navigator(document, true),
    origins: wiring.origins,
  };
  const { $defs } = wiring.schema;
  checkDefaults(document, compiled, (properties) => ajv.compile({ $defs, properties }));
  return compiled;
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
