import { _, Name, str, type CodeKeywordDefinition, type KeywordCxt } from 'ajv';
import { isDeferred, type Use } from './use.js';

/** Runs rules and checks. */
export const USES = 'lantern:uses';
/** Holds the schema of a loop's items, and leaves the loop when there are errors enough. */
export const EACH = 'lantern:each';
/** Holds a schema that may fail without harm. Its errors become one, and its checks are dropped. */
export const BRANCH = 'lantern:branch';
/** Holds a recursive schema, which then runs once for each object: cycles end, and unions stay linear. */
export const ONCE = 'lantern:once';
/** Hold keywords whose errors do not count. */
export const SOFT = { warning: 'lantern:warning', info: 'lantern:info' };

// Variables of the code that Ajv generates. In it, `this` is the `Pass`.
const COUNT = new Name('errors');
const ERRORS = new Name('vErrors');
const PATH = new Name('instancePath');

export function ajvKeywords(uses: readonly Use[][], maxErrors: number): CodeKeywordDefinition[] {
  let visits = 0;
  let loops = 0;
  return [
    {
      keyword: USES,
      error: {
        message: '',
        params: ({ params }) => _`{ findings: ${params.findings}, use: ${params.use} }`,
      },
      code: (cxt) => uses[cxt.schema as number]!.forEach((use) => applyUse(cxt, use)),
    },
    { keyword: EACH, code: (cxt) => applyEach(cxt, loops++, maxErrors) },
    { keyword: BRANCH, code: applyBranch },
    { keyword: ONCE, trackErrors: true, code: (cxt) => applyOnce(cxt, visits++) },
    ...Object.entries(SOFT).map(([severity, keyword]): CodeKeywordDefinition => ({
      keyword,
      trackErrors: true,
      code(cxt) {
        const valid = cxt.gen.name('valid');
        cxt.subschema({ keyword }, valid);
        cxt.gen.if(_`!${valid}`, () => {
          cxt.gen.code(_`this.note(${severity}, ${ERRORS}.slice(${cxt.errsCount}))`);
          cxt.reset();
        });
      },
    })),
  ];
}

function applyUse(cxt: KeywordCxt, given: Use): void {
  const { gen, data, it } = cxt;
  const use = gen.scopeValue('keyword', { ref: given });
  gen.if(given.rule.testsAbsent || _`${data} !== null && ${data} !== undefined`, () => {
    if (isDeferred(given)) {
      gen.code(_`this.defer(${use}, ${data}, ${str`${PATH}${it.errorPath}`})`);
      return;
    }
    const verdict = gen.const('verdict', _`${use}.test.test(${data}, this.environment)`);
    gen.if(_`${verdict} !== true`, () => {
      const findings = gen.const('findings', _`this.findings(${use}, ${verdict})`);
      gen.if(_`${findings}.length > 0`, () => cxt.error(false, { findings, use }));
    });
  });
}

function applyEach(cxt: KeywordCxt, id: number, maxErrors: number): void {
  const { gen, it } = cxt;
  const valid = gen.name('valid');
  // Ajv would escape the key, which may be huge, anew for each error and call below it.
  const { errorPath } = it;
  Object.assign(it, { errorPath: _`(${gen.let('path')} ??= ${errorPath})` });
  cxt.subschema({ keyword: EACH }, valid);
  Object.assign(it, { errorPath });
  // Many errors of Ajv may be one for the client, so the failed items are counted too.
  const isEnough = _`this.failItem(${id}) > ${maxErrors} && ${COUNT} > ${maxErrors}`;
  gen.if(_`!${valid} && ${isEnough}`, () => gen.break());
}

/** A branch starts with no errors, since Ajv copies them all whenever a `$ref` fails. */
function applyBranch(cxt: KeywordCxt): void {
  const { gen } = cxt;
  const valid = gen.name('valid');
  const mark = gen.const('mark', _`this.pending.length`);
  const [outer, count] = [gen.const('outer', ERRORS), gen.const('count', COUNT)];
  gen.assign(ERRORS, null).assign(COUNT, 0);
  cxt.mergeEvaluated(cxt.subschema({ keyword: BRANCH }, valid));
  gen.assign(ERRORS, _`${valid} ? ${outer} : this.failBranch(${outer}, ${ERRORS}, ${mark})`);
  gen.assign(COUNT, _`${valid} ? ${count} : ${count} + 1`);
}

function applyOnce(cxt: KeywordCxt, id: number): void {
  const { gen, data, errsCount } = cxt;
  const known = gen.const('known', _`this.recall(${id}, ${data})`);
  gen.if(
    _`${known} === undefined`,
    () => {
      const mark = gen.const('mark', _`this.pending.length`);
      cxt.subschema({ keyword: ONCE }, gen.name('valid'));
      gen.code(_`this.remember(${id}, ${data}, ${ERRORS}, ${errsCount}, ${mark})`);
    },
    () =>
      gen.if(_`${known}.length > 0`, () => {
        gen.assign(ERRORS, _`(${ERRORS} ?? []).concat(${known})`);
        gen.assign(COUNT, _`${ERRORS}.length`);
      }),
  );
}
