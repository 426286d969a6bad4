import { mkdtempSync, rmSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { CommandError } from '../../command.js';
import type { Chunks } from '../../input/decode.js';
import { createProgress } from '../../input/progress.js';
import { chunksOf, findSources, unreadable, type Source } from '../../input/source.js';

/** Gives paths that can be read twice, each with the name of its source. Pipes are copied. */
export async function spool(files: readonly string[]): Promise<Map<string, string>> {
  const names = new Map<string, string>();
  let folder: string | undefined;
  for (const source of await findSources(files)) {
    if (source.path !== undefined && source.size !== undefined) {
      names.set(source.path, source.name);
      continue;
    }
    try {
      const path = join((folder ??= privateFolder()), String(names.size));
      await writeFile(path, read(source), { flag: 'wx', mode: 0o600 });
      names.set(path, source.name);
    } catch (error) {
      if (error instanceof CommandError) throw error;
      const { code = 'failed' } = error as NodeJS.ErrnoException;
      throw new CommandError(
        `Cannot keep a copy of ${source.name} in ${tmpdir()} (${code}): name a file, or set TMPDIR.`,
      );
    }
  }
  return names;
}

async function* read(source: Source): Chunks {
  try {
    yield* createProgress([source])(chunksOf(source));
  } catch (error) {
    throw unreadable(source.name, error);
  }
}

function privateFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'lantern-'));
  const remove = (): void => rmSync(folder, { recursive: true, force: true });
  process.once('exit', remove);
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
    process.once(signal, () => {
      remove();
      process.kill(process.pid, signal);
    });
  }
  return folder;
}
