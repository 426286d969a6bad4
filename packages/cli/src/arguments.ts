import { parseArgs } from 'node:util';
import { CommandError, type Options, type Values } from './command.js';

/** Node's parser, with faults put in one sentence each. */
export function parseArguments<O extends Options>(
  args: string[],
  options: O,
  commandName: string,
): { values: Values<O>; positionals: string[] } {
  const { values, positionals, tokens } = parseArgs({
    args: withOptionalValues(args, options),
    options,
    strict: false,
    tokens: true,
  });
  const seen = new Set<string>();
  for (const token of tokens) {
    if (token.kind !== 'option') continue;
    const { name, rawName, value, inlineValue } = token;
    const option = Object.hasOwn(options, name) ? options[name] : undefined;
    const refuse = (fault: string): CommandError =>
      new CommandError(`${fault}; see ${commandName} --help.`);
    if (!option) throw refuse(`There is no option ${rawName}`);
    if (option.type === 'boolean') {
      if (value !== undefined) throw refuse(`${rawName} takes no value`);
    } else if (!value || (!inlineValue && /^-./.test(value))) {
      throw refuse(`${rawName} needs a value`);
    } else if (seen.has(name) && !option.multiple) {
      throw refuse(`${rawName} can be given only once`);
    }
    seen.add(name);
  }
  return { values, positionals };
}

function withOptionalValues(args: string[], options: Options): string[] {
  const end = args.includes('--') ? args.indexOf('--') : args.length;
  return args.map((arg, index) => {
    const optional = index < end && arg.startsWith('--') && options[arg.slice(2)]?.optional;
    return optional && !optional.fits.test(args[index + 1] ?? '')
      ? `${arg}=${optional.otherwise}`
      : arg;
  });
}
