// Rewrites the same amount of data in an embedded database, and watches the size of its folder.
import { randomBytes } from 'node:crypto';
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { createJobs } from '@koa-lantern/jobs';
import { createLogger } from '@koa-lantern/logging';
import { openDatabase } from '@koa-lantern/sql';
import { createContainer } from 'awilix';

const bytesOf = (folder) =>
  readdirSync(folder, { recursive: true }).reduce(
    (sum, name) => sum + statSync(join(folder, name)).size,
    0,
  );

/**
 * Each round inserts and deletes a row of 1 MB, and runs a job of 20 KB. Gives the folder's largest
 * size in each half of the rounds, and the longest time for which the process was blocked.
 */
export async function churn(dataDir, rounds, signal) {
  const database = await openDatabase({ dataDir });
  const jobs = await createJobs({
    ...{ database, container: createContainer(), logger: createLogger({ level: 'warn' }) },
    ...{ handlers: { idle: () => () => {} }, retentionMs: 1 },
  });
  // Random, since the database compresses what it can.
  const text = randomBytes(750_000).toString('base64');
  const delay = monitorEventLoopDelay();
  const largest = [0, 0];
  try {
    await database.executeSql('create table churn (text text)');
    jobs.start();
    delay.enable();
    for (let round = 0; round < rounds; round++) {
      signal?.throwIfAborted();
      await database.executeSql('insert into churn values ($1)', [text]);
      await database.executeSql('delete from churn');
      await jobs.enqueue('idle', text.slice(0, 20_000));
      if (round % 10 !== 9) continue;
      await jobs.prune();
      const half = round < rounds / 2 ? 0 : 1;
      largest[half] = Math.max(largest[half], bytesOf(dataDir));
    }
  } finally {
    delay.disable();
    await jobs.stop();
    await database.close();
  }
  return {
    first: largest[0],
    second: largest[1],
    written: rounds * text.length,
    blockedMs: delay.max / 1e6,
  };
}
