/** @public for knip: the inferred type of the settings names it. */
export interface Notes {
  readonly description?: string;
  /** For editors. The part itself applies it. */
  readonly default?: unknown;
  /** Completes "expected …", where the kind alone says too little. */
  readonly expected?: string;
  /** Gives what the part takes, from what a file holds. It throws if the part would refuse it. */
  readonly convert?: (value: never) => unknown;
  /** Of a list: its items from all layers are kept. */
  readonly addsUp?: boolean;
}

type Kind =
  | { kind: 'boolean'; only?: false }
  | { kind: 'number'; whole: boolean; min: number; max?: number }
  | { kind: 'text'; pattern?: RegExp; mayBeEmpty?: boolean }
  | { kind: 'choice'; choices: readonly string[] }
  | { kind: 'list'; item: Shape; min?: number }
  | { kind: 'object'; members: Members; required?: readonly string[]; single?: boolean }
  | { kind: 'map'; value: Shape }
  | { kind: 'either'; options: readonly Shape[] }
  | { kind: 'json' };

/** What a setting may be. The loader, the variables and the JSON Schema all follow from it. */
export type Shape = Kind & Notes;
export type ShapeOf<Name extends Shape['kind']> = Extract<Shape, { kind: Name }>;
export type Members = Readonly<Record<string, Shape>>;

export const MAX_ITEMS = 1000;
export const MAX_TEXT = 4096;

export const flag: Shape = { kind: 'boolean' };
export const off: Shape = { kind: 'boolean', only: false };
export const text: ShapeOf<'text'> = { kind: 'text' };
export const json: Shape = { kind: 'json' };
export const share: Shape = { kind: 'number', whole: false, min: 0, max: 1 };

export const whole = (min: number, max?: number): Shape => ({
  kind: 'number',
  whole: true,
  min,
  max,
});
export const choice = (...choices: string[]): Shape => ({ kind: 'choice', choices });
export const list = (item: Shape, min?: number): Shape => ({ kind: 'list', item, min });
export const object = (members: Members): ShapeOf<'object'> => ({ kind: 'object', members });
export const map = (value: Shape): Shape => ({ kind: 'map', value });
export const either = (...options: Shape[]): Shape => ({
  kind: 'either',
  options: options.flatMap(optionsOf),
});

export function about(description: string, shape: Shape, byDefault?: unknown): Shape {
  return { ...shape, description, default: byDefault };
}

/** A text that only its part can judge. `probe` hands it to the part's factory. */
export function probed(expected: string, probe: (value: string) => unknown): Shape {
  function convert(value: string): string {
    probe(value);
    return value;
  }
  return { ...text, expected, convert };
}

export function optionsOf(shape: Shape): readonly Shape[] {
  return shape.kind === 'either' ? shape.options : [shape];
}

export function optionOf<Name extends Shape['kind']>(
  shape: Shape | undefined,
  kind: Name,
): ShapeOf<Name> | undefined {
  return shape && (optionsOf(shape).find((each) => each.kind === kind) as ShapeOf<Name>);
}

export function expectedOf(shape: Shape): string {
  if (shape.expected !== undefined) return shape.expected;
  switch (shape.kind) {
    case 'boolean':
      return shape.only === false ? 'false' : 'true or false';
    case 'number': {
      const { min, max } = shape;
      const range = max === undefined ? `of at least ${min}` : `from ${min} to ${max}`;
      return `a ${shape.whole ? 'whole ' : ''}number ${range}`;
    }
    case 'text':
      return shape.mayBeEmpty ? 'a text' : 'a text that is not empty';
    case 'choice':
      return `one of ${shape.choices.map((each) => `"${each}"`).join(', ')}`;
    case 'list':
      return shape.min ? 'a list that is not empty' : 'a list';
    case 'either':
      return shape.options.map(expectedOf).join(', or ');
    case 'json':
      return 'any JSON value';
    default:
      return 'an object';
  }
}
