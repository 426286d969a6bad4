import { join } from 'node:path';
import { expect } from 'chai';
import ts from 'typescript';
import { ROOT } from '../../../test/support/process.js';

const FILE = join(ROOT, 'packages/validate/test/in-memory.ts');
const SOURCE = `
  import Router from '@koa/router';
  import Type, { type TSchema } from 'typebox';
  import { type } from 'arktype';
  import * as v from 'valibot';
  import { z } from 'zod';
  import { createValidator, upload, validate, withChecks, type RequestSchemas } from '@koa-lantern/validate';

  const body = Type.Object({ n: Type.Integer({ number: { range: [1, 2] } }), s: Type.Optional(Type.String()) });
  const files = Type.Object({ photo: upload({ image: { square: true } }) });
  new Router().post('/', validate({ body, files, query: { type: 'object', required: ['q'], properties: { q: { type: 'string' } } } }), (ctx) => {
    const { body, files, query, warnings } = ctx.state.valid;
    const all: [number, string | undefined, number, string, string] = [body.n, body.s, files.photo.size, query.q, warnings[0].code];
    // @ts-expect-error: a number
    body.n.trim();
    // @ts-expect-error: not validated
    ctx.state.valid.params;
    ctx.body = [all, ctx.state.requestContext.requestId];
  });

  const result = createValidator(withChecks(body, { message: 'No.', test: ({ n }) => n > 0 })).validateSync({});
  // @ts-expect-error: a number
  if (result.ok) result.value.n.trim();
  // @ts-expect-error: no such property
  withChecks(body, { message: 'No.', test: ({ m }) => m > 0 });
  // @ts-expect-error: no such rule
  Type.String({ text: { slugs: true } });
  // @ts-expect-error: a wrong argument
  Type.String({ password: { minDigits: '2' } });

  type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
  const zod = z.object({ n: z.string().transform(Number) });
  const valibot = v.object({ n: v.pipe(v.string(), v.transform(Number)) });
  const ark = type({ n: 'string.numeric.parse' });
  new Router().post('/', validate({ body: zod, query: valibot, params: ark }), (ctx) => {
    const { body, query, params } = ctx.state.valid;
    const all: [Same<typeof body.n, number>, Same<typeof query.n, number>, Same<typeof params.n, number>] = [true, true, true];
    ctx.body = all;
  });
  const parsed = createValidator(zod).validateSync({});
  if (parsed.ok) true satisfies Same<typeof parsed.value, { n: number }>;

  // @ts-expect-error: not awaited
  validate({ body: Promise.resolve(body) });
  // @ts-expect-error: no schema
  validate({ body: new URL('https://example.com') });
  // @ts-expect-error: no schema
  createValidator(new Map());
  export const generic = <S extends TSchema>(body: S) => [validate({ body }), createValidator(body)];
  export const whole = <S extends RequestSchemas>(schemas: S) => validate(schemas);
  export const untyped = (body: object, query: Record<string, unknown>) => validate({ body, query });
  const annotated: RequestSchemas = { body: { type: 'object' } };
  validate(annotated);

  Type.String({ text: { /*here*/ } });
`;

describe('types', function () {
  this.timeout(120_000);
  const service = ts.createLanguageService({
    ...ts.sys,
    useCaseSensitiveFileNames: () => true,
    getScriptFileNames: () => [FILE],
    getScriptVersion: () => '1',
    getScriptSnapshot: (name) =>
      ts.ScriptSnapshot.fromString(name === FILE ? SOURCE : ts.sys.readFile(name)),
    getDefaultLibFileName: ts.getDefaultLibFilePath,
    getCompilationSettings: () => ({
      strict: true,
      module: ts.ModuleKind.NodeNext,
      types: ['node'],
    }),
  });

  it('reach the handler from the schemas, with no cast', () => {
    const faults = service.getSemanticDiagnostics(FILE);
    expect(
      faults.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n')),
    ).to.eql([]);
  });

  it("offer the catalogue's rules in an editor", () => {
    const { entries } = service.getCompletionsAtPosition(FILE, SOURCE.indexOf('/*here*/'));
    expect(entries.map(({ name }) => name)).to.include.members([
      'slug',
      'startsWith',
      'creditCard',
    ]);
  });
});
