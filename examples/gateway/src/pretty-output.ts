import type { DestinationStream } from 'pino';

// pino-pretty unescapes what it prints, and a terminal would obey a request's control characters.
const CONTROL = /\\(?:\\|u00[01][\da-f]|[rbf])|[\u007f-\u009f]/g;

/** Lines for people to read, on standard output. */
export async function prettyOutput(): Promise<DestinationStream> {
  const { default: pretty } = await import('pino-pretty');
  const stream = pretty({
    ignore: 'pid,hostname',
    colorize: process.stdout.hasColors?.() ?? false,
  });
  const write = stream.write.bind(stream);
  return Object.assign(stream, {
    write: (line: string) => write(line.replace(CONTROL, visible)),
  });
}

function visible(found: string): string {
  if (found === '\\\\') return found;
  return found.length > 1 ? `\\${found}` : `\\\\u00${found.charCodeAt(0).toString(16)}`;
}
