// Runs the property tests with ever new seeds: `npm run fuzz [-- MINUTES]`.
import { spawnSync } from 'node:child_process';
import { randomInt } from 'node:crypto';

const minutes = Number(process.argv[2] ?? 10);
if (!(minutes > 0)) {
  console.error('Usage: npm run fuzz [-- MINUTES]');
  process.exit(2);
}

const SCALE = 10;
const COMMAND =
  'npx mocha --timeout 0 "packages/*/test/**/*.property.test.ts" test/combinations.test.ts';
const deadline = Date.now() + minutes * 60_000;
let rounds = 0;

do {
  const seed = randomInt(2 ** 31);
  const env = { ...process.env, FUZZ_SEED: seed, FUZZ_SCALE: SCALE };
  const { status, stdout, stderr } = spawnSync(COMMAND, { shell: true, env, encoding: 'utf8' });
  if (status !== 0) {
    console.error(
      `${stdout}${stderr}\nTo repeat it: FUZZ_SEED=${seed} FUZZ_SCALE=${SCALE} ${COMMAND}`,
    );
    process.exit(1);
  }
  console.log(`Round ${++rounds}, seed ${seed}: ${/\d+ passing/.exec(stdout)}`);
} while (Date.now() < deadline);
