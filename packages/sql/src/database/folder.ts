import { existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { lanternError } from '@koa-lantern/shared';
import { lockFolder } from './folder-lock.js';

export interface Folder {
  /** For PGlite. */
  readonly path: string;
  /** The database in it has started, and so is whole. */
  ready(): void;
  unlock(): void;
}

/** Takes `dataDir` for this process. */
export async function claimFolder(dataDir: string): Promise<Folder> {
  const root = resolve(dataDir);
  mkdirSync(root, { recursive: true, mode: 0o700 });
  const unlock = await lockFolder(root);
  if (unlock === undefined) {
    throw lanternError(
      'LANTERN_DATABASE_LOCKED',
      `The database in ${root} is open already, and a second user would damage it. Stop the other ` +
        'process, choose another folder, or share a PostgreSQL server.',
    );
  }

  const path = join(root, 'pglite');
  const unfinished = join(root, 'first-start');
  // A first start that was killed has left half a database, with nothing in it.
  if (existsSync(unfinished)) rmSync(path, { recursive: true, force: true });
  if (!existsSync(path)) writeFileSync(unfinished, '');
  return { path, ready: () => rmSync(unfinished, { force: true }), unlock };
}
