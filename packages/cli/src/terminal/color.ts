// Not util.styleText: whether that looks at the stream depends on the version of Node.
const CODES = {
  bold: [1, 22],
  dim: [2, 22],
  red: [31, 39],
  green: [32, 39],
  yellow: [33, 39],
  blue: [34, 39],
  magenta: [35, 39],
  cyan: [36, 39],
} as const;

export type Style = keyof typeof CODES;

let chosen: boolean | undefined;

/** For `--color` and `--no-color`, which win over the environment. */
export function setColor(isOn: boolean): void {
  chosen = isOn;
}

/** Styles a text for standard output, if that takes colour. Make logged text safe first. */
export function paint(style: Style, text: string): string {
  chosen ??= takesColor();
  if (!chosen || text === '') return text;
  const [on, off] = CODES[style];
  return `\x1b[${on}m${text}\x1b[${off}m`;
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
