const BARE = /^[\w@%+:,./-]+$/;
const PRINTABLE = /^[ -~]*$/;
const ESCAPES: Record<string, string> = {
  '%': '%%',
  '\\': '\\\\',
  '\n': '\\n',
  '\r': '\\r',
  '\t': '\\t',
};

// Both take bytes as Latin-1 text, and give printable ASCII that any POSIX shell reads alike.

/** One argument. It can hold neither NUL nor a last line feed. */
export function word(bytes: string): string {
  if (BARE.test(bytes)) return bytes;
  return PRINTABLE.test(bytes) ? quote(bytes) : `"$(${printf(bytes)})"`;
}

/** A command that writes any bytes. Being built in, it has no limit on their number. */
export function printf(bytes: string): string {
  const format = bytes.replace(
    /^-|[%\\]|[^ -~]/g,
    (char) => ESCAPES[char] ?? `\\${char.charCodeAt(0).toString(8).padStart(3, '0')}`,
  );
  return `printf ${quote(format)}`;
}

export function isPrintable(bytes: string): boolean {
  return PRINTABLE.test(bytes);
}

function quote(text: string): string {
  return `'${text.replaceAll("'", `'\\''`)}'`;
}
