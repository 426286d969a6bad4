import { join } from 'node:path';
import { expect } from 'chai';
import ts from 'typescript';
import { ROOT } from '../../../test/support/process.js';

const FILE = join(ROOT, 'packages/jobs/test/in-memory.ts');
const SOURCE = `
  import { createJobs, type JobHandler, type JobRun } from '@koa-lantern/jobs';
  import type { Database } from '@koa-lantern/sql';
  import { createContainer } from 'awilix';

  declare const database: Database<{ orders: { id: string } }>;
  const typed: JobHandler<{ id: string }, { mail(id: string): void }> = ({ mail }) => ({ id }) => mail(id);
  const jobs = await createJobs({
    database,
    container: createContainer<{ n: number }>(),
    handlers: {
      typed,
      inline: () => (n: number, { attempt }: JobRun) => n + attempt,
      limited: { handler: typed, maxAttempts: 1 },
      bare: () => () => {},
      optional: () => (text?: string) => text,
    },
  });

  const id: string = (await jobs.enqueue('typed', { id: 'a' })).payload.id;
  await jobs.enqueue('inline', 1, { delayMs: 1 });
  await jobs.enqueue('limited', { id });
  await jobs.enqueue('bare');
  await jobs.enqueue('optional');
  // @ts-expect-error: no such handler
  await jobs.enqueue('other');
  // @ts-expect-error: no payload
  await jobs.enqueue('typed');
  // @ts-expect-error: a text
  await jobs.enqueue('limited', { id: 1 });
  // @ts-expect-error: a number
  await jobs.enqueue('inline', 'a');
  // @ts-expect-error: a text
  await jobs.enqueue('optional', 1);
  // @ts-expect-error: options in the payload's place
  await jobs.enqueue('bare', { delayMs: 1 });
`;

describe('the types of jobs', function () {
  this.timeout(120_000);

  it('give each handler name its payload, with no cast', () => {
    const options = {
      strict: true,
      module: ts.ModuleKind.NodeNext,
      target: ts.ScriptTarget.ES2022,
      types: ['node'],
    };
    const host = ts.createCompilerHost(options);
    host.readFile = (name) => (name === FILE ? SOURCE : ts.sys.readFile(name));
    const program = ts.createProgram([FILE], options, host);
    const faults = program.getSemanticDiagnostics(program.getSourceFile(FILE));
    expect(
      faults.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n')),
    ).to.eql([]);
  });
});
