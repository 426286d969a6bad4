import { cpus } from 'node:os';

const PARTS = [
  'requests',
  'options',
  'startup',
  'memory',
  'redaction',
  'validation',
  'telemetry',
  'queries',
  'jobs',
  'cli',
  'ui',
];
const asked = process.argv.slice(2);

if (asked.some((part) => !PARTS.includes(part))) {
  console.error(`Usage: npm run bench [-- ${PARTS.join(' ')}]`);
  process.exit(2);
}
console.log(`Node ${process.versions.node}, ${cpus().length} cores, ${cpus()[0]?.model}`);
for (const part of asked.length > 0 ? asked : PARTS) await (await import(`./${part}.js`)).run();
