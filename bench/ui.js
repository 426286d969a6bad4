import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { writeLog } from './cli-log.js';
import { printTable } from './harness.js';

const MEGABYTES = Number(process.env.BENCH_LOG_MB ?? 1024);
const LANTERN = fileURLToPath(new URL('../bin/lantern.js', import.meta.url));

async function measure(log, { requests, shop }) {
  const rows = [];
  const note = (what, figure) => rows.push({ what, figure: figure.toFixed(2) });
  const startedAt = performance.now();
  const since = (time) => (performance.now() - time) / 1000;
  const ui = spawn(process.execPath, [LANTERN, 'ui', log], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  try {
    const url = String((await once(ui.stdout, 'data'))[0]).trim();
    const ask = async (path) => (await fetch(`${url}api/${path}`)).json();
    while ((await ask('requests')).rows.length === 0) await sleep(10);
    note('first rows, s', since(startedAt));
    // As an open page does meanwhile.
    while ((await ask('status')).state === 'reading') {
      await Promise.all([ask('requests'), ask('chart')]);
      await sleep(1000);
    }
    note('all read, s', since(startedAt));

    const orders = Math.ceil(requests / 50);
    const QUESTIONS = [
      ['filter by status, s', 'requests?status=5xx', ({ total }) => total === orders],
      ['filter by route, s', 'requests?route=/stock/:sku', ({ total }) => total === requests],
      ['text search, s', `requests?q=${shop.requestId}`, ({ total }) => total === 1],
      ['one request, s', `request?row=${requests}`, ({ waterfall }) => waterfall.length === 4],
      ['charts, s', 'chart', (chart) => chart.errors.reduce((a, b) => a + b) === orders],
      ['routes, s', 'routes', ({ total }) => total.count === 2 * requests],
      ['errors, s', 'errors', ({ groups }) => groups[0].count === orders],
    ];
    for (const [what, path, isRight] of QUESTIONS) {
      const askedAt = performance.now();
      assert.ok(isRight(await ask(path)), what);
      note(what, since(askedAt));
    }
    const [, peak] = /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${ui.pid}/status`, 'utf8'));
    note('peak memory, MB', (peak * 1024) / 1e6);
  } finally {
    ui.kill();
  }
  return rows;
}

/** It reads the peak memory from /proc, and so needs Linux. */
export async function run() {
  const folder = mkdtempSync(join(tmpdir(), 'lantern-bench-'));
  try {
    const log = join(folder, 'app.log');
    printTable(
      `lantern ui on a log of ${MEGABYTES} MiB`,
      await measure(log, writeLog(log, MEGABYTES * 2 ** 20)),
    );
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
