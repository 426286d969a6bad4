import fc from 'fast-check';

const { FUZZ_SEED, FUZZ_SCALE = 1 } = process.env;

/** Checks a property with a fixed seed. `npm run fuzz` sets other seeds and more runs. */
export function check(property, runs = 300) {
  return fc.assert(property, {
    seed: Number(FUZZ_SEED ?? 20261220),
    numRuns: Math.ceil(runs * Number(FUZZ_SCALE)),
  });
}
