import { cpSync, existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { until } from './http.js';

// The root hooks load this file in mocha's first process, and its workers inherit the variable.
if (process.env.TEST_RUN_FOLDER === undefined) {
  const folder = mkdtempSync(join(tmpdir(), 'lantern-run-'));
  process.env.TEST_RUN_FOLDER = folder;
  process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
}
const RUN = process.env.TEST_RUN_FOLDER;

/** Makes the folder, and gives false if another process has done so. */
function claim(folder) {
  try {
    mkdirSync(folder);
    return true;
  } catch (error) {
    if (error.code === 'EEXIST') return false;
    throw error;
  }
}

/**
 * Gives a function that copies a folder, by default to one that is removed after the run.
 * `fill(folder)` makes the original at the first call, for all processes of the run.
 */
export function template(name, fill) {
  const home = join(RUN, name);
  const [draft, original] = [join(home, 'draft'), join(home, 'original')];

  /** Gives whether the original is there. It is not while another process makes it. */
  async function make() {
    if (!claim(home)) return existsSync(original);
    try {
      mkdirSync(draft);
      await fill(draft);
      renameSync(draft, original);
      return true;
    } catch (error) {
      // The next to ask tries again, and so fails with the cause too.
      rmSync(home, { recursive: true, force: true });
      throw error;
    }
  }

  return async function copy(to = mkdtempSync(`${home}-`)) {
    await until(make, 120_000);
    cpSync(original, to, { recursive: true });
    return to;
  };
}
