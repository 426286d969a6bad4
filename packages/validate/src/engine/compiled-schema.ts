import type { ValidateFunction } from 'ajv';
import type { Defaults } from '../prepare/defaults.js';
import type { Navigator } from '../schema/navigator.js';
import type { SchemaNode } from '../schema/node.js';

/** What is known of any schema, whichever library checks it. */
export interface KnownSchema {
  /** Finds the subschemas that apply to a value for certain, and those that may. */
  readonly certain: Navigator;
  readonly possible: Navigator;
  /** Says which types a text is to be converted to. */
  readonly shape: Navigator;
  /** No valid value is nested deeper. */
  readonly depthBound: number;
  /** It has a rule or a check that is known to be asynchronous. */
  readonly async: boolean;
}

/** All that is worked out of one JSON Schema at creation. */
export interface CompiledSchema extends KnownSchema {
  /** Call it with a `Pass` as `this`. */
  readonly validate: ValidateFunction;
  readonly defaults: Defaults | undefined;
  readonly providers: readonly string[];
  readonly origins: ReadonlyMap<unknown, SchemaNode>;
}
