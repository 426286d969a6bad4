import { existsSync } from 'node:fs';
import { parseArguments } from './arguments.js';
import { CommandError, type Command } from './command.js';
import { setColor } from './terminal/color.js';
import { exitWhenOutputFails, flush, print, warn } from './terminal/output.js';
import { version } from './version.js';

/** Loaded on demand, so that no command pays for another's start. */
const LOADERS: Record<string, () => Promise<{ command: Command }>> = {
  view: () => import('./commands/view/index.js'),
  ui: () => import('./commands/ui/index.js'),
  trace: () => import('./commands/trace/index.js'),
  curl: () => import('./commands/curl/index.js'),
  stats: () => import('./commands/stats/index.js'),
  errors: () => import('./commands/errors/index.js'),
  fields: () => import('./commands/fields/index.js'),
  har: () => import('./commands/har/index.js'),
  scan: () => import('./commands/scan/index.js'),
  redact: () => import('./commands/redact/index.js'),
};
/** `view` is the default, and has no name on the command line. */
const COMMANDS = Object.keys(LOADERS).filter((name) => name !== 'view');
const COMMON_OPTIONS = {
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean', short: 'v' },
  color: { type: 'boolean' },
  'no-color': { type: 'boolean' },
} as const;

async function main(args: string[]): Promise<number> {
  if (args[0] === 'help') args = [...args.slice(1), '--help'];
  const first = args.find((arg) => !/^(?:--no-color|--color|--help|--version|-h|-v)$/.test(arg));
  const name = COMMANDS.find((candidate) => candidate === first);
  const { command } = await LOADERS[name ?? 'view']!();
  const { values, positionals } = parseArguments(
    name ? args.toSpliced(args.indexOf(name), 1) : args,
    { ...command.options, ...COMMON_OPTIONS },
    name ? `lantern ${name}` : 'lantern',
  );
  const late = positionals.find((arg) => COMMANDS.includes(arg) && !existsSync(arg));
  if (!name && late) throw new CommandError(`Put ${late} first, before its options and files.`);
  if (values.color || values['no-color']) setColor(!values['no-color']);
  if (!values.help && !values.version) return command.run(values, positionals);
  print(values.help ? command.help.trim() : version());
  return 0;
}

exitWhenOutputFails();
try {
  process.exitCode = await main(process.argv.slice(2));
} catch (error) {
  // Node's own code for a crash is 1, which here means "found secrets" or "no such id".
  process.exitCode = error instanceof CommandError ? error.exitCode : 2;
  if (error instanceof CommandError) warn(error.message);
  else console.error(error);
}
await flush();
// An input that is still open would keep the process alive.
process.stderr.write('', () => process.exit());
