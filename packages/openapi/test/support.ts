import Router from '@koa/router';
import { Validator } from '@seriousme/openapi-schema-validator';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { expect } from 'chai';
import { createOpenApiDocument } from '@koa-lantern/openapi';
import { validate } from '@koa-lantern/validate';

export const INFO = { title: 'Shop', version: '1.0.0' };
export const answer = (ctx) => (ctx.body = { ok: true });
export const object = (properties, more) => ({ type: 'object', properties, ...more });

export function resolve(document, value) {
  if (value?.$ref === undefined) return value;
  return value.$ref
    .split('/')
    .slice(1)
    .reduce((at, key) => at?.[key], document);
}

function* walk(value) {
  if (typeof value !== 'object' || value === null) return;
  yield value;
  for (const each of Object.values(value)) yield* walk(each);
}

// One of each for all tests, since each first compiles its meta-schemas.
const validator = new Validator();
const ajv = new Ajv2020({
  ...{ strictTypes: false, strictTuples: false, strictRequired: false, validateFormats: false },
  keywords: ['example', 'discriminator'],
});

/** Strict, so that it throws on a keyword that neither JSON Schema nor OpenAPI has. */
export function compile(document, schema) {
  // Forgets all but the meta-schemas, so that no reference finds an earlier document's `$id`.
  ajv.removeSchema();
  const whole = JSON.stringify({ allOf: [schema], $defs: document.components.schemas });
  return ajv.compile(JSON.parse(whole.replaceAll('#/components/schemas/', '#/$defs/')));
}

export async function expectValid(document) {
  expect(await validator.validate(structuredClone(document))).to.eql({ valid: true });
  const references = [...walk(document)].filter(({ $ref }) => typeof $ref === 'string');
  for (const each of references) expect(resolve(document, each), each.$ref).not.to.equal(undefined);
  const ids = [];
  for (const [path, item] of Object.entries(document.paths)) {
    for (const { operationId, parameters = [], requestBody, responses } of Object.values(item)) {
      ids.push(operationId);
      const own = parameters.map((each) => resolve(document, each));
      const inPath = own.filter((each) => each.in === 'path').map(({ name }) => `{${name}}`);
      expect(inPath).to.eql(path.match(/\{.*?\}/g) ?? []);
      const media = [requestBody, ...Object.values(responses)].flatMap((each) =>
        Object.values(resolve(document, each)?.content ?? {}),
      );
      for (const { schema = true, example } of [...own, ...media]) {
        const accepts = compile(document, schema);
        if (example !== undefined) expect(accepts(example), JSON.stringify(example)).to.equal(true);
      }
    }
  }
  expect(new Set(ids).size).to.equal(ids.length);
  return document;
}

/** The checked document of a router that `define` fills. */
export function documentOf(define, options) {
  const router = new Router();
  define(router);
  return expectValid(createOpenApiDocument({ ...INFO, routers: [router], ...options }));
}

export const bodyOf = (operation, type = 'application/json') =>
  operation.requestBody.content[type].schema;

/** The document of one route that takes `body`, and that body's schema there. */
export async function published(body, options) {
  const document = await documentOf((router) => router.post('/a', validate({ body }, options)));
  return { document, schema: bodyOf(document.paths['/a'].post) };
}

export const operationsOf = ({ paths }) =>
  Object.entries(paths).flatMap(([path, item]) => Object.keys(item).map((key) => `${key} ${path}`));
