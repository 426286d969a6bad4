import { CommandError, defineCommand } from '../../command.js';
import type { Entry } from '../../entry.js';
import { readEntries } from '../../input/read.js';
import { print, warn } from '../../terminal/output.js';
import { idAndFiles, requestIdsOf } from '../trace/ids.js';
import { commandLine } from './command-line.js';
import { chooseDestination, parseBaseUrl } from './destination.js';
import { restoreRequest } from './request.js';

export const command = defineCommand({
  help: `
Usage: lantern curl REQUEST_ID [--base-url URL] [FILE…]

Prints, and never runs, a command for sh or bash that repeats a logged request. What was
masked, cut or changed is said on standard error. With no FILE, or with -, it reads
standard input.

  --base-url URL   Where to send it. Default: the Host header, which the client chose

Exits with 1 if no request has the id.`,
  options: { 'base-url': { type: 'string' } },
  async run({ 'base-url': baseUrl }, positionals) {
    const [id, files] = idAndFiles(positionals, 'lantern curl REQUEST_ID [FILE…]');
    const base = baseUrl === undefined ? undefined : parseBaseUrl(baseUrl);
    const replay = restoreRequest(await findRequest(id, files));
    const lines = commandLine(replay, chooseDestination(replay, base));
    for (const note of replay.notes) warn(note);
    for (const line of lines) print(line);
    return 0;
  },
});

/** A replay repeats an id, and a proxy passes it on. The one that began first is the original. */
async function findRequest(id: string, files: string[]): Promise<Entry> {
  let first: Entry | undefined;
  let count = 0;
  let isKnown = false;
  await readEntries(files, { containing: [id] }, (entry) => {
    const isOwn = requestIdsOf(entry).includes(id);
    isKnown ||= isOwn || [entry.correlationId, entry.traceId, entry.jobId].includes(id);
    if (!isOwn || entry.exchange?.direction !== 'inbound') return;
    count++;
    if (first === undefined || isBefore(entry, first)) first = entry;
  });
  if (first === undefined) {
    const hint = isKnown ? '; lantern trace shows the lines that have it' : '';
    throw new CommandError(`No logged request has the request id ${id}${hint}.`, 1);
  }
  if (count > 1) {
    warn(
      `${count} requests have this id. This is the first, at ${first.source}:${first.lineNumber}.`,
    );
  }
  return first;
}

function isBefore(a: Entry, b: Entry): boolean {
  const [own, other] = [a.exchange!.responseTime, b.exchange!.responseTime];
  const lead = (b.time ?? NaN) - other - ((a.time ?? NaN) - own);
  // Within the rounding of the times, the outer request is the longer one.
  return Math.abs(lead) <= 1 ? own >= other : lead > 0;
}
