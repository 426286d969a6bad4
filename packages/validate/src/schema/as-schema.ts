import { invalidSchema } from '@koa-lantern/rules/internal';
import { isThenable } from '@koa-lantern/shared';
import { isStandardSchema } from '../standard/contract.js';
import { APPLICATORS, isObject } from './node.js';

const MAPS = [
  ...Object.keys(APPLICATORS).filter((keyword) => APPLICATORS[keyword] === 'map'),
  ...['$defs', 'definitions', 'dependencies', 'dependentRequired'],
];

/** Throws for what is no schema. Most such things have no keywords, and so would admit everything. */
export function asSchema(given: unknown): Record<string, unknown> {
  if (isStandardSchema(given)) {
    throw invalidSchema(
      `A schema of ${given['~standard'].vendor} cannot stand inside JSON Schema. Give it to ` +
        'validate() or createValidator() directly, or convert it to JSON Schema.',
    );
  }
  if (!isObject(given)) throw invalidSchema('A schema must be an object, true or false.');
  if (typeof given.validateSync === 'function') {
    throw invalidSchema('This is a validator. Use its "schema".');
  }
  if ('~refine' in given || '~codec' in given) {
    throw invalidSchema("Ajv runs neither TypeBox's Refine nor its Codec. Use withChecks().");
  }
  checkPlain('This', given);
  for (const [keyword, value] of Object.entries(given)) {
    const promise: unknown = [value].flat().find(isThenable);
    // A subschema has its own turn, with its own place.
    if (promise && !Object.hasOwn(APPLICATORS, keyword)) checkPlain(`"${keyword}"`, promise);
    if (MAPS.includes(keyword) && isObject(value)) checkPlain(`"${keyword}"`, value);
  }
  return given;
}

function checkPlain(what: string, value: object): void {
  if (isThenable(value)) throw invalidSchema(`${what} is a Promise, not a schema. Await it first.`);
  const kind = Object.prototype.toString.call(value).slice('[object '.length, -1);
  const keys = Object.keys(value);
  if (kind === 'Module' && keys.join() === 'default') {
    throw invalidSchema(`${what} is a module, not a schema. Use its "default" export.`);
  }
  // Whatever has keywords of its own is judged by those. A plain object may be of another realm.
  const parent: unknown = Object.getPrototypeOf(value);
  if (keys.length > 0 || parent === null || Object.getPrototypeOf(parent) === null) return;
  const name = value.constructor?.name ?? kind;
  throw invalidSchema(`${what} is a ${name}, not a schema. Give a plain object.`);
}
