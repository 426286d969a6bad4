/** A fault that the user can mend. It is shown as one sentence, with no stack. */
export class CommandError extends Error {
  override readonly name = 'CommandError';
  /** 1 for "not found", 2 for bad usage or unreadable input. */
  readonly exitCode: 1 | 2;

  constructor(message: string, exitCode: 1 | 2 = 2) {
    super(message);
    this.exitCode = exitCode;
  }
}

interface Option {
  type: 'string' | 'boolean';
  short?: string;
  multiple?: boolean;
  /** Makes the value optional: the next argument is the value only if it fits. */
  optional?: { fits: RegExp; otherwise: string };
}

export type Options = Record<string, Option>;

export type Values<O extends Options> = {
  [Name in keyof O]?: O[Name] extends { type: 'boolean' }
    ? boolean
    : O[Name] extends { multiple: true }
      ? string[]
      : string;
};

/** What a command's module exports as `command`. `--help`, `--version` and `--color` are added. */
export interface Command<O extends Options = Options> {
  help: string;
  options: O;
  /** Gives the exit code. Whatever it has printed is flushed afterwards. */
  run(values: Values<O>, positionals: string[]): Promise<number>;
}

export function defineCommand<const O extends Options>(command: Command<O>): Command<O> {
  return command;
}
