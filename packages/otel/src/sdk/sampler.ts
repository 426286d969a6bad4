import type * as TraceSdk from '@opentelemetry/sdk-trace';
import { badVariable, choice, variable } from './variables.js';

const ROOTS = ['always_on', 'always_off', 'traceidratio'];
const SAMPLERS = [...ROOTS, ...ROOTS.map((root) => `parentbased_${root}`)];

export function createSampler(
  sdk: typeof TraceSdk,
  sampleRate: number | undefined,
): TraceSdk.Sampler {
  const name =
    sampleRate === undefined
      ? (choice(SAMPLERS, 'TRACES_SAMPLER') ?? 'parentbased_always_on')
      : 'parentbased_traceidratio';
  let root: TraceSdk.Sampler;
  if (name.endsWith('ratio')) root = new sdk.TraceIdRatioBasedSampler(sampleRate ?? ratio());
  else root = name.endsWith('on') ? new sdk.AlwaysOnSampler() : new sdk.AlwaysOffSampler();
  return name.startsWith('parentbased') ? new sdk.ParentBasedSampler({ root }) : root;
}

function ratio(): number {
  const found = variable('TRACES_SAMPLER_ARG');
  const value = Number(found?.text ?? 1);
  if (found && !(value >= 0 && value <= 1)) throw badVariable(found.name, 'a number from 0 to 1');
  return value;
}
