// One run, from start to finish.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { createAudit } from './audit.js';
import { startCollector } from './collector.js';
import { prepareDatabase, readJobs } from './database.js';
import { churn } from './folder.js';
import { startGateway } from './gateway.js';
import { USERS } from './identity.js';
import { KINDS } from './mix.js';
import { createTraffic } from './traffic.js';
import { startUpstream } from './upstream.js';

/** Twice the longest that a span or a log record waits for its batch. */
const QUIET_MS = 2000;
const SETTLE_ROUNDS = 10;

/**
 * Sends `count` requests, and samples the gateway after each `baseline` of them. The heap is judged
 * if there is more than one sample. Then come `rounds` of writes to the gateway's database. Gives the
 * `findings` of each check, and what was `seen`.
 */
export async function soak({ count, seed, baseline, rounds, deadlineMs, signal: outer, onSample }) {
  const audit = createAudit({ seed, count });
  const stop = new AbortController();
  const { signal } = stop;
  const deadline = setTimeout(() => stop.abort(new Error('the deadline has passed')), deadlineMs);
  outer?.addEventListener('abort', () => stop.abort(outer.reason));

  const dataDir = mkdtempSync(join(tmpdir(), 'lantern-soak-'));
  const collector = await startCollector(audit.telemetry);
  const upstream = await startUpstream(audit.call);
  const samples = [];
  let gateway, folder;

  try {
    await prepareDatabase(dataDir);
    signal.throwIfAborted();
    gateway = startGateway(
      {
        DATA_DIR: dataDir,
        UPSTREAM_URL: upstream.url,
        OTEL_EXPORTER_OTLP_ENDPOINT: collector.url,
        OTEL_BSP_SCHEDULE_DELAY: '1000',
      },
      { onLine: audit.line, onErrorLine: audit.errorLine, onArrival: audit.arrival },
    );
    signal.addEventListener('abort', () => gateway.kill('SIGKILL'));
    let isStopping = false;
    void gateway.exited.then((code) => {
      if (!isStopping || code !== 0) stop.abort(new Error(`the gateway ended with ${code}`));
    });

    const port = await gateway.listening(signal);
    const sendUpTo = createTraffic({ seed, port, signal, onReply: audit.reply });
    await sendUpTo(USERS);
    // One at a time, since the first of a kind may load a module within a time limit.
    await sendUpTo(USERS + KINDS.length, 1);
    for (let sent = 0; sent < count;) {
      await sendUpTo((sent = Math.min(sent + baseline, count)));
      samples.push({ sent, ...(await sampleWhenIdle(gateway, signal)) });
      onSample?.(samples.at(-1), audit.findings);
    }
    audit.scopes(samples.at(-1).scopes);
    if (samples.length > 1) audit.heap(samples[0].heapUsed, samples.at(-1).heapUsed);

    isStopping = true;
    gateway.kill('SIGTERM');
    await gateway.exited;
    signal.throwIfAborted();
    await readJobs(dataDir, audit.job);
    if (rounds > 0) audit.folder((folder = await churn(dataDir, rounds, signal)));
    audit.close();
  } catch (error) {
    audit.fail(signal.aborted ? signal.reason.message : error.stack);
  } finally {
    clearTimeout(deadline);
    stop.abort();
    await gateway?.exited;
    collector.close();
    upstream.close();
    rmSync(dataDir, { recursive: true, force: true });
  }
  return { findings: audit.findings, seen: audit.seen, samples, folder };
}

/** Handlers of clients that left, and jobs, may still be running when the last reply is in. */
async function sampleWhenIdle(gateway, signal) {
  for (let round = 1; ; round++) {
    await sleep(QUIET_MS, undefined, { signal });
    const sample = await gateway.sample(signal);
    if (sample.scopes.made === sample.scopes.disposed || round === SETTLE_ROUNDS) return sample;
  }
}
