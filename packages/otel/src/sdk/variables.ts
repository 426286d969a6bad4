import { optionError } from '@koa-lantern/shared';

/** The first of these `OTEL_*` variables that is set. An empty one is not. */
export function variable(...names: string[]): { name: string; text: string } | undefined {
  for (const name of names.map((each) => `OTEL_${each}`)) {
    const text = process.env[name]?.trim();
    if (text) return { name, text };
  }
  return undefined;
}

/** The value stays out of the message: a URL may hold a password. */
export function badVariable(name: string, expected: string): Error {
  return optionError(`startTelemetry: ${name} must be ${expected}.`);
}

export function choice<Choice extends string>(
  choices: readonly Choice[],
  ...names: string[]
): Choice | undefined {
  const found = variable(...names);
  return found && pick(choices, found.name, found.text);
}

export function choiceList<Choice extends string>(
  choices: readonly Choice[],
  name: string,
): Choice[] | undefined {
  const found = variable(name);
  return (
    found && [...new Set(found.text.split(',').map((text) => pick(choices, found.name, text)))]
  );
}

function pick<Choice extends string>(
  choices: readonly Choice[],
  name: string,
  text: string,
): Choice {
  const chosen = choices.find((each) => each === text.trim().toLowerCase());
  if (chosen !== undefined) return chosen;
  throw badVariable(name, choices.map((each) => `"${each}"`).join(' or '));
}

export function wholeNumber(min: number, ...names: string[]): number | undefined {
  const found = variable(...names);
  if (found === undefined) return undefined;
  const value = Number(found.text);
  if (/^\d+$/.test(found.text) && value >= min && value < 2 ** 31) return value;
  throw badVariable(found.name, `a whole number of at least ${min}`);
}
