export { createValidator, type Validated, type Validator } from './create-validator.js';
export type { FormatOption } from './formats.js';
export type { FieldWarning } from './inspection.js';
export { upload, withChecks, type Check, type SchemaKeywords, type Severity } from './keywords.js';
export type { ValidatorOptions } from './options.js';
export type { AnySchema, Output, StandardSchema } from './standard/contract.js';
export type { ValidationContext, ProviderContainer } from './surroundings.js';
export { validate, type RequestSchemas, type Valid, type ValidateOptions } from './validate.js';
