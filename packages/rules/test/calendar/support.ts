/** Options that stop the clock at `instant`. */
export const at = (instant, timeZone = 'UTC') => ({ now: () => new Date(instant), timeZone });

export const WRONG_TYPES = [
  20240101,
  true,
  [],
  {},
  '',
  new Date(NaN),
  Object.create(Date.prototype),
];
