import { styleText } from 'node:util';

export type Style = 'bold' | 'dim' | 'red' | 'green' | 'yellow' | 'blue' | 'magenta' | 'cyan';

let chosen: boolean | undefined;

/** For `--color` and `--no-color`, which win over the environment. */
export function setColor(isOn: boolean): void {
  chosen = isOn;
}

/** Styles a text for standard output, if that takes colour. Make logged text safe first. */
export function paint(style: Style, text: string): string {
  chosen ??= takesColor();
  if (!chosen || text === '') return text;
  // Whether Node looks at the stream depends on its version, and --color must win over that.
  return styleText(style, text, { validateStream: false });
}

export function statusStyle(status: number | undefined): Style {
  if (status === undefined || status >= 500) return 'red';
  return status >= 400 ? 'yellow' : status >= 300 ? 'cyan' : 'green';
}

function takesColor(): boolean {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  if (NO_COLOR) return false;
  if (FORCE_COLOR !== undefined) return FORCE_COLOR !== '0' && FORCE_COLOR !== 'false';
  return process.stdout.isTTY && TERM !== 'dumb';
}
