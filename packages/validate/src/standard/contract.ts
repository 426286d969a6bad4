// The parts of Standard Schema 1 that we use: https://standardschema.dev
import type { Static, TSchema } from 'typebox';

/** A schema of Zod, Valibot, ArkType or any other library that follows Standard Schema. */
export interface StandardSchema<Output = unknown> {
  readonly '~standard': {
    readonly version: 1;
    readonly vendor: string;
    readonly validate: (value: unknown) => unknown;
    readonly types?: { readonly output: Output } | undefined;
  };
}

/** What a valid value becomes. */
export type Output<Schema> =
  Schema extends StandardSchema<infer Value>
    ? string extends keyof Schema
      ? Static<Schema>
      : Value
    : Static<Schema & TSchema>;

/** Excludes a Promise, a Map, a Set and a URL, which `TSchema` admits. */
export type AnySchema = TSchema & {
  readonly [Symbol.toStringTag]?: undefined;
  readonly searchParams?: undefined;
};

/** Each library adds properties of its own. */
export interface StandardIssue extends Partial<Record<string, unknown>> {
  readonly message: string;
  readonly path?: Iterable<PropertyKey | { readonly key: unknown }> | undefined;
}

export interface StandardResult {
  readonly value?: unknown;
  readonly issues?: readonly StandardIssue[] | undefined;
}

/** What `z.toJSONSchema` gives has a hidden `~standard` too. It is JSON Schema, and is Ajv's to check. */
export function isStandardSchema(value: unknown): value is StandardSchema {
  if (typeof (value as Partial<StandardSchema> | null)?.['~standard']?.validate !== 'function')
    return false;
  const parent: unknown = Object.getPrototypeOf(value);
  const isPlain = parent === null || Object.getPrototypeOf(parent) === null;
  return !isPlain || Object.prototype.propertyIsEnumerable.call(value, '~standard');
}
