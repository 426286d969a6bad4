import type { ValidateFunction } from 'ajv';
import type { Defaults } from '../prepare/defaults.js';
import type { Navigator } from '../schema/navigator.js';
import type { SchemaNode } from '../schema/node.js';

/** All that is worked out of one schema at creation. */
export interface CompiledSchema {
  /** Call it with a `Pass` as `this`. */
  readonly validate: ValidateFunction;
  readonly defaults: Defaults | undefined;
  /** No valid value is nested deeper. */
  readonly depthBound: number;
  readonly providers: readonly string[];
  /** It has a rule or a check that is known to be asynchronous. */
  readonly async: boolean;
  /** Finds the subschemas that apply to a value for certain, and those that may. */
  readonly certain: Navigator;
  readonly possible: Navigator;
  readonly origins: ReadonlyMap<unknown, SchemaNode>;
}
