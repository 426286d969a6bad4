import { join } from 'node:path';
import { expect } from 'chai';
import ts from 'typescript';
import { ROOT } from '../../../test/support/process.js';

const FILE = join(ROOT, 'packages/validate/test/in-memory.ts');
const SOURCE = `
  import Router from '@koa/router';
  import Type from 'typebox';
  import { createValidator, upload, validate, withChecks } from '@koa-lantern/validate';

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
