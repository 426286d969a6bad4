import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { closeSync, createReadStream, mkdtempSync, openSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { writeLog } from './cli-log.js';
import { median, printTable, verdict } from './harness.js';

const MEGABYTES = Number(process.env.BENCH_LOG_MB ?? 1024);
const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 3);
const LANTERN = fileURLToPath(new URL('../bin/lantern.js', import.meta.url));
const PINO_PRETTY = fileURLToPath(import.meta.resolve('pino-pretty/bin.js'));
// On Linux, maxRSS starts at the parent's size, so it can only be too high.
const REPORT_PEAK = `data:text/javascript,import { writeSync } from 'node:fs';
  process.on('exit', () => writeSync(3, String(process.resourceUsage().maxRSS)))`;

const node = (...args) => [process.execPath, '--import', REPORT_PEAK, ...args];

function measure([program, ...args], input, output) {
  const stdio = [openSync(input, 'r'), openSync(output, 'w')];
  const startedAt = performance.now();
  const result = spawnSync(program, args, { stdio: [...stdio, 'inherit', 'pipe'] });
  const seconds = (performance.now() - startedAt) / 1000;
  stdio.forEach((file) => closeSync(file));
  assert.equal(result.status, 0, `${program} must succeed`);
  return { seconds, peakMegabytes: (Number(result.output[3]) * 1024) / 1e6 };
}

async function countLines(path, pattern) {
  let count = 0;
  for await (const line of createInterface(createReadStream(path))) if (pattern.test(line)) count++;
  return count;
}

function contests(log, { requests, lines, shop, stock }) {
  const hasLines = (pattern, count) => async (path) =>
    assert.equal(await countLines(path, pattern), count);
  const trace = (field, count) => ({
    task: `trace by ${field}`,
    peer: 'jq',
    ours: [
      node(LANTERN, 'trace', shop[field], log),
      (path) => {
        const story = readFileSync(path, 'utf8');
        assert.equal(story.match(/asking for stock/g).length, 1);
        assert.ok(story.includes('POST /orders') && story.includes(`GET ${stock.req.url}`));
      },
    ],
    theirs: [['jq', '-c', `select(.${field} == "${shop[field]}")`, log], hasLines(/^\{/, count)],
  });
  return [
    trace('requestId', 3),
    trace('correlationId', 4),
    {
      task: 'plain view',
      peer: 'pino-pretty',
      ours: [node(LANTERN, log), hasLines(/^\d\d:/, lines)],
      theirs: [node(PINO_PRETTY), hasLines(/: asking for stock$/, requests)],
    },
  ];
}

export async function run() {
  assert.ok(!spawnSync('jq', ['--version']).error, 'This part needs jq on the PATH.');
  const folder = mkdtempSync(join(tmpdir(), 'lantern-bench-'));
  const [log, output] = [join(folder, 'app.log'), join(folder, 'output')];
  const rows = [];
  try {
    for (const contest of contests(log, writeLog(log, MEGABYTES * 2 ** 20))) {
      const figures = { ours: [], theirs: [] };
      for (let round = 0; round < ROUNDS; round++) {
        for (const side of round % 2 ? ['theirs', 'ours'] : ['ours', 'theirs']) {
          const [command, check] = contest[side];
          figures[side].push(measure(command, log, output));
          if (round === 0) await check(output);
        }
      }
      const { task, peer } = contest;
      const [ours, theirs] = Object.values(figures).map((runs) =>
        median(runs.map(({ seconds }) => seconds)),
      );
      const peak = Math.max(...figures.ours.map(({ peakMegabytes }) => peakMegabytes));
      rows.push({
        task,
        peer,
        'its seconds': theirs.toFixed(2),
        'our seconds': ours.toFixed(2),
        ratio: (theirs / ours).toFixed(1),
        'our peak MB': peak.toFixed(0),
        ahead: verdict(ours < theirs),
      });
    }
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
  printTable(`The lantern command on a log of ${MEGABYTES} MiB, median of ${ROUNDS} rounds`, rows);
}
