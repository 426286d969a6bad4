import { takes } from '../argument.js';

export type Comparable = string | number | boolean | object;

/** Not `null`: it passes a rule unasked, so a comparison with it would do nothing. */
export const comparable = takes.where<Comparable>(
  'a JSON value other than null',
  (argument) =>
    argument !== null &&
    (['string', 'boolean', 'object'].includes(typeof argument) || Number.isFinite(argument)),
);
