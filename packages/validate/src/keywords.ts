import type {
  RuleEnvironment,
  RuleKeywords,
  RuleName,
  UploadedFile,
  Verdict,
  Wording,
} from '@koa-lantern/rules';
import { invalidSchema } from '@koa-lantern/rules/internal';
import type { Static, TSchema, TSchemaOptions, TUnsafe } from 'typebox';
import { isStandardSchema } from './standard/contract.js';

/** Only an error blocks the request. The other two reach the handler. */
export type Severity = 'error' | 'warning' | 'info';

/** A rule of the catalogue, a JSON Schema keyword, or a rule of your own. */
type AnyRule = RuleName | 'required' | 'type' | 'format' | 'pattern' | (string & {});

/** A test that no keyword can express. */
export interface Check<Value = never> {
  /**
   * The properties that it reads. It runs if these passed all else, and its error stands on the
   * first. Default: it runs if the whole value passed, and its error stands on that.
   */
  fields?: readonly string[];
  /** Default: `VAL-GEN-017`. */
  code?: string;
  /** `{field}` is the name of the first field, and `{other}` that of the second. */
  message: string | Wording;
  severity?: Severity;
  /** `true` passes. What it throws is a fault of the server. */
  test(value: Value, environment: RuleEnvironment): Verdict | Promise<Verdict>;
}

/** What a schema may have beside JSON Schema's keywords. Add your own rules by augmentation. */
export interface SchemaKeywords extends RuleKeywords {
  /** The field's name in messages, by language. `title` serves all other languages. */
  titles?: Wording;
  /** Messages for this field, by rule. `*` covers all rules. */
  messages?: { [Rule in AnyRule | '*']?: string | Wording };
  /** For all of this field's own rules but `type` and `required`, or by rule. */
  severity?: Severity | { [Rule in AnyRule]?: Severity };
  /** Nothing is asked of this field or below it, not even that it is there. */
  skip?: boolean;
  checks?: readonly Check[];
}

declare module 'typebox' {
  // eslint-disable-next-line @typescript-eslint/no-empty-object-type
  interface TSchemaOptions extends SchemaKeywords {}
}

/**
 * A copy of `schema` with checks whose value has the schema's type.
 *
 * @example
 * withChecks(Booking, {
 *   fields: ['end', 'start'],
 *   message: '{field} must be after {other}.',
 *   test: ({ start, end }) => Date.parse(end) > Date.parse(start),
 * });
 */
export function withChecks<const Schema extends TSchema>(
  schema: Schema,
  ...checks: Check<Static<Schema>>[]
): Schema {
  if (isStandardSchema(schema)) {
    throw invalidSchema(
      `withChecks() is for JSON Schema. Use a refinement of ${schema['~standard'].vendor}.`,
    );
  }
  const earlier = (schema as SchemaKeywords).checks ?? [];
  return withKeyword(schema, 'checks', [...earlier, ...checks]);
}

/** TypeBox keeps its own marks in properties that a spread would lose. */
export function withKeyword<Schema extends object>(
  schema: Schema,
  keyword: string,
  value: unknown,
): Schema {
  return Object.create(Object.prototype, {
    ...Object.getOwnPropertyDescriptors(schema),
    [keyword]: { value, enumerable: true, writable: true, configurable: true },
  }) as Schema;
}

const ONE_FILE: Wording = {
  en: '{field} must be one file.',
  id: '{field} harus berupa satu berkas.',
};

/**
 * The schema of one uploaded file.
 *
 * @example
 * validate({ files: Type.Object({ photo: upload({ image: { type: ['png'], maxSize: '2MB' } }) }) });
 */
export function upload(keywords: TSchemaOptions = {}): TUnsafe<UploadedFile> {
  const messages = keywords.messages?.['*']
    ? keywords.messages
    : { type: ONE_FILE, ...keywords.messages };
  return { ...keywords, messages, type: 'object' } as unknown as TUnsafe<UploadedFile>;
}
