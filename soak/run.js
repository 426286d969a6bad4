// `npm run soak`: mixed traffic through the sample gateway, on loopback, with all its output checked.
import { parseArgs } from 'node:util';
import { megabytes } from './checks/process.js';
import { soak } from './soak.js';

const USAGE =
  'Usage: npm run soak -- [--count N] [--seed N] [--minutes N] [--baseline N] [--rounds N]';
/** The default, the least and the most. A thousand requests hold every kind. */
const OPTIONS = {
  count: [500_000, 1000, 100_000_000],
  seed: [1, 0, Number.MAX_SAFE_INTEGER],
  minutes: [60, 1, 10_000],
  baseline: [50_000, 1000, 100_000_000],
  rounds: [1400, 200, 1_000_000],
};

function readOptions() {
  const names = Object.keys(OPTIONS);
  const options = Object.fromEntries(names.map((name) => [name, { type: 'string' }]));
  const { values } = parseArgs({ options });
  return Object.fromEntries(
    names.map((name) => {
      const [fallback, least, most] = OPTIONS[name];
      const text = values[name] ?? String(fallback);
      if (/^\d+$/.test(text) && +text >= least && +text <= most) return [name, +text];
      throw new Error(`--${name} must be a whole number from ${least} to ${most}, not "${text}".`);
    }),
  );
}

let options;
try {
  options = readOptions();
} catch (error) {
  console.error(`${error.message}\n${USAGE}`);
  process.exit(2);
}

const interruption = new AbortController();
for (const name of ['SIGINT', 'SIGTERM']) {
  process.on(name, () => interruption.abort(new Error(`it was ended by ${name}`)));
}

const seconds = () => `${Math.round(process.uptime())} s`;
const total = (findings) => Object.values(findings).reduce((sum, { count }) => sum + count, 0);

console.log(`${options.count} requests, seed ${options.seed}, at most ${options.minutes} min`);
const { findings, seen, samples, folder } = await soak({
  ...options,
  deadlineMs: options.minutes * 60_000,
  signal: interruption.signal,
  onSample({ sent, heapUsed, external, rss, scopes }, soFar) {
    console.log(
      `${sent} after ${seconds()}: heap ${megabytes(heapUsed)}, external ${megabytes(external)}, ` +
        `resident ${megabytes(rss)}, ${scopes.disposed} of ${scopes.made} scopes disposed, ` +
        `${total(soFar)} faults`,
    );
  },
});

const isWhole = seen.arrivals !== undefined;
console.table(seen);
if (folder !== undefined) {
  console.log(
    `After ${megabytes(folder.written)} of writes, the folder's largest size was ` +
      `${megabytes(folder.first)} in the first half and ${megabytes(folder.second)} in the second. ` +
      `The process was blocked for at most ${Math.round(folder.blockedMs)} ms.`,
  );
}
for (const [name, { count, examples }] of Object.entries(findings)) {
  let verdict = isWhole ? 'ok' : 'not finished';
  if (name === 'heap' && isWhole && samples.length < 2) verdict = 'not judged: --count is too low';
  console.log(`${name.padEnd(8)} ${count > 0 ? `FAILED, ${count} faults` : verdict}`);
  for (const example of examples) console.log(`  ${example}`);
}
console.log(
  `${seconds()}; the driver's peak was ${megabytes(process.resourceUsage().maxRSS * 1024)}`,
);
process.exitCode = total(findings) > 0 ? 1 : 0;
