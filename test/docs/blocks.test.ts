import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect } from 'chai';
import { freePort, temporaryFolders } from '../packaging/support.js';
import { emptyDataDir } from '../support/database.js';
import { NODE_FLAGS, ROOT } from '../support/process.js';
import { BLOCKS, compileBlocks } from './compile.js';
import { fencesOf } from './pages.js';

/** By itself, or through the prelude. */
const OPENS_DATABASE = /openDatabase\(|'\.\/database\.js'/;

describe('the code in the manual', function () {
  this.timeout(300_000);
  const folder = temporaryFolders();
  let faults;
  before(() => (faults = compileBlocks()));

  it('compiles in strict mode, with no any', () => {
    expect(faults, faults.join('\n')).to.eql([]);
  });

  it('has a block for each trial', async () => {
    const { TRIALS } = await import('./trials/index.js');
    expect(BLOCKS.map(({ key }) => key)).to.include.members(Object.keys(TRIALS));
  });

  for (const { key, page, line, file, next } of BLOCKS) {
    it(`runs at ${page}:${line}, with the trial "${key}"`, async () => {
      const cwd = folder(basename(file));
      if (OPENS_DATABASE.test(readFileSync(`${file}.js`, 'utf8')))
        await emptyDataDir(join(cwd, '.data'));
      const shown = next?.language === 'json' ? JSON.parse(next.code) : undefined;
      const commands = fencesOf(page).flatMap(({ language, code }) =>
        language === 'sh' ? code : [],
      );
      const task = JSON.stringify({ key, file, shown, commands });
      const output = openSync(join(cwd, 'out.log'), 'w');
      const child = spawn(
        process.execPath,
        [...NODE_FLAGS, join(ROOT, 'test/docs/run-block.js'), task],
        {
          cwd,
          env: { PORT: String(await freePort()) },
          stdio: ['ignore', output, 'pipe'],
          timeout: 240_000,
          killSignal: 'SIGKILL',
        },
      );
      closeSync(output);
      const [stderr, [code]] = await Promise.all([child.stderr.toArray(), once(child, 'close')]);
      expect(stderr.join(''), stderr.join('')).to.equal('');
      expect(code, 'the exit code').to.equal(0);
    });
  }
});
