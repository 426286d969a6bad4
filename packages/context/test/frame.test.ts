import { cp, mkdtemp, rm, symlink } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { currentContext, requestContext, runWithContext } from '@koa-lantern/context';
import { createSlot, currentFrame } from '@koa-lantern/context/internal';
import { expect } from 'chai';
import { send, sleep, until } from '../../../test/support/http.js';
import { serve } from './support.js';

describe('two installed copies', () => {
  let folder, copy, copyInternal;

  before(async () => {
    folder = await mkdtemp(join(tmpdir(), 'lantern-context-'));
    for (const name of ['dist', 'package.json']) {
      await cp(new URL(`../${name}`, import.meta.url), join(folder, name), { recursive: true });
    }
    await symlink(new URL('../../../node_modules', import.meta.url), join(folder, 'node_modules'));
    copy = await import(pathToFileURL(join(folder, 'dist/index.js')).href);
    copyInternal = await import(pathToFileURL(join(folder, 'dist/internal.js')).href);
  });
  after(() => rm(folder, { recursive: true }));

  it('share the context and the slots', () => {
    expect(copy.currentContext).not.to.equal(currentContext);
    expect(runWithContext({ requestId: 'r' }, copy.currentContext).requestId).to.equal('r');
    expect(createSlot('test').run(1, () => copyInternal.createSlot('test').get())).to.equal(1);
  });

  it('open one context per request between them, and end it once', async () => {
    const seen = new Set();
    const ends = [];
    const note = (_ctx, next) => {
      seen.add(currentContext()).add(copy.currentContext());
      return next();
    };
    const { url } = await serve(requestContext(), note, copy.requestContext(), note, () =>
      copy.onRequestEnd(({ aborted }) => ends.push(aborted)),
    );
    await send(url);
    await until(() => ends.length > 0);
    expect([seen.size, ends]).to.eql([1, [false]]);
  });
});

describe('a slot', () => {
  const slot = createSlot('test');

  it('has another value inside run, with the same context', async () => {
    await runWithContext(async () => {
      slot.set(currentFrame(), 'outer');
      const [value, context] = await slot.run('inner', async () => {
        await sleep(1);
        return [slot.get(), currentContext()];
      });
      expect([value, slot.get()]).to.eql(['inner', 'outer']);
      expect(context).to.equal(currentContext());
    });
  });

  it('is empty in a new context', () => {
    expect(slot.run('outer', () => runWithContext(() => slot.get()))).to.equal(undefined);
  });
});
