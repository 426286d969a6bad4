import type { ContentTypePattern } from '@koa-lantern/context';
import type { Redactor } from '@koa-lantern/redact';
import { compileContentTypes, is, isContentTypeList, type Check } from '@koa-lantern/shared';
import { stepsOf, type RevealPath } from '../mask/reveal.js';
import { DEFAULT_CONTENT_TYPES } from './content-types.js';

/** `'on-error'` is a status of 400 or more, or a failure. A predicate is asked at the end. */
export type BodyChoice<Subject> = boolean | 'on-error' | ((subject: Subject) => boolean);

export interface BodyOptions<Subject> {
  /** Default: false. */
  requestBody?: BodyChoice<Subject>;
  /** Default: false. */
  responseBody?: BodyChoice<Subject>;
  /** How much of each body is kept. Default: 16384. */
  maxBodyBytes?: number;
  /** The types whose bodies are logged. It replaces `DEFAULT_CONTENT_TYPES`. */
  contentTypes?: readonly ContentTypePattern[];
  /** `'object'` logs whole JSON and form bodies parsed. Default: `'text'`. */
  bodyFormat?: 'text' | 'object';
  /**
   * Logs a body's structure, and only the values on these paths, such as `items.sku`. It turns
   * both bodies on, unless `requestBody` or `responseBody` is given.
   */
  reveal?: readonly string[];
}

const isPath = is.check(
  'a path such as "items.sku"',
  (value) => typeof value === 'string' && stepsOf(value).length > 0,
);
const isChoice = is.either(is.oneOf(false, true, 'on-error'), is.function);

export const BODY_CHECKS: Record<keyof BodyOptions<never>, Check> = {
  requestBody: isChoice,
  responseBody: isChoice,
  maxBodyBytes: is.integer(1, 64 * 1024 * 1024),
  contentTypes: isContentTypeList,
  bodyFormat: is.oneOf('text', 'object'),
  reveal: is.listOf(isPath),
};

export interface BodyPolicy {
  readonly maxBodyBytes: number;
  readonly parsed: boolean;
  readonly reveal: readonly RevealPath[] | undefined;
  readonly redactor: Redactor;
  accepts(contentType: string): boolean;
  /** More types to keep, which are read and not logged. */
  readonly inspects?: RegExp;
}

export function compileBodyPolicy(options: BodyOptions<never>, redactor: Redactor): BodyPolicy {
  return {
    maxBodyBytes: options.maxBodyBytes ?? 16_384,
    parsed: options.bodyFormat === 'object',
    reveal: options.reveal?.map(stepsOf),
    redactor,
    accepts: compileContentTypes(options.contentTypes ?? DEFAULT_CONTENT_TYPES),
  };
}

/** The two choices, with their defaults. */
export function bodyChoices<Subject>({
  requestBody,
  responseBody,
  reveal,
}: BodyOptions<Subject>): Record<'requestBody' | 'responseBody', BodyChoice<Subject>> {
  const usual = reveal !== undefined && requestBody === undefined && responseBody === undefined;
  return { requestBody: requestBody ?? usual, responseBody: responseBody ?? usual };
}

/** A predicate that throws has not said yes. */
export function isChosen<Subject>(
  choice: BodyChoice<Subject> | undefined,
  failed: boolean,
  subject: Subject,
): boolean {
  if (typeof choice !== 'function') return choice === 'on-error' ? failed : choice === true;
  try {
    const answer: unknown = choice(subject);
    if (!(answer instanceof Promise)) return Boolean(answer);
    answer.catch(() => {});
  } catch {
    // Falls through to no.
  }
  return false;
}
