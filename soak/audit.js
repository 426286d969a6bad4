// Takes all that the run puts out, as it comes, and hands each piece to the checks.
import { callFaults, jobFaults, lineFaults, replyFaults, strangersIn } from './checks/context.js';
import { createLedger } from './checks/ledger.js';
import { folderFaults, heapFaults, scopeFaults } from './checks/process.js';
import { secretFaults } from './checks/secrets.js';
import { numbersIn } from './identity.js';
import { requestOf } from './mix.js';

const CHECKS = ['lines', 'secrets', 'context', 'scopes', 'heap', 'folder', 'replies', 'run'];
const MAX_EXAMPLES = 20;
/** The greeting, and the documented warning for telemetry that a burst leaves no room for. */
const USUAL_STDERR =
  /^The gateway listens|^To see its traffic|^ {2}(curl )?http:|TELEMETRY.*queue|--trace-warnings/;

export function createAudit({ seed, count }) {
  const ledger = createLedger(count);
  const findings = Object.fromEntries(CHECKS.map((name) => [name, { count: 0, examples: [] }]));
  const seen = { lines: 0, aborted: 0, calls: 0, traces: 0, logs: 0, metrics: 0 };
  Object.assign(seen, { errorReplies: 0, jobRuns: 0, jobs: 0, jobErrors: 0 });
  /** The request of each order id and job id. About one request in 300 has them. */
  const owners = new Map();
  const shapes = new Set();
  let scopesUsed = 0;

  function report(check, where, faults) {
    for (const fault of faults) {
      const finding = findings[check];
      finding.count++;
      // A frequent fault must not crowd out a rare one.
      const shape = `${where}: ${fault}`.replace(/\d+/g, '').slice(0, 100);
      if (finding.examples.length === MAX_EXAMPLES || shapes.has(shape)) continue;
      shapes.add(shape);
      finding.examples.push(`${where}: ${fault}`);
    }
  }

  const nameOf = (what, { n, kind }) => `${what} of request ${n} (${kind.name})`;

  /** The request that `id` names. All of `text` must agree with it. */
  function ownerOf(what, id, text) {
    const [n] = numbersIn(id ?? '');
    if (!(n < count)) return report('context', what, [`of no request: ${text.slice(0, 500)}`]);
    const request = requestOf(seed, n);
    report('context', nameOf(what, request), strangersIn(text, n));
    return request;
  }

  function claim(what, request, ids) {
    for (const id of ids.filter(Boolean)) {
      const owner = owners.get(id) ?? request.n;
      owners.set(id, owner);
      if (owner === request.n) continue;
      report('context', nameOf(what, request), [`${id} is of request ${owner}`]);
    }
  }

  function tally(line, request) {
    const { n, kind } = request;
    if (line.msg === 'asking the inventory') ledger.add('asking', n);
    if (line.outcome) seen.jobRuns++;
    if (line.req === undefined) return;
    if (line.direction)
      return ledger.add(kind.path.startsWith('/proxy') ? 'proxy line' : 'outbound line', n);
    if (line.service === 'inventory') return ledger.add('inventory line', n);
    ledger.add('gateway line', n);
    ledger.setStatus('line', n, line.res?.statusCode);
    if (line.aborted) seen.aborted++;
    if (line.aborted && !kind.leaves && !kind.mayBreak) {
      report('lines', nameOf('line', request), ['it says aborted, but the client stayed']);
    }
    // No client, whatever it does, may make the gateway blame itself.
    if (line.level >= 50 && kind.status < 500 && !kind.path.includes('/break/')) {
      report('replies', nameOf('line', request), [`an error: ${line.err?.stack}`]);
    }
  }

  return {
    findings,
    seen,
    fail: (fault) => report('run', 'the run', [fault]),

    line(text) {
      seen.lines++;
      report('secrets', 'standard output', secretFaults(text));
      let line;
      try {
        line = JSON.parse(text);
      } catch {
        return report('lines', 'standard output', [`not JSON: ${text.slice(0, 200)}`]);
      }
      const request = ownerOf('line', line.correlationId, text);
      if (request === undefined) return;
      report('context', nameOf(`line "${line.msg}"`, request), lineFaults(line, request));
      claim('line', request, [line.jobId, line.orderId]);
      tally(line, request);
    },

    errorLine(text) {
      report('secrets', 'standard error', secretFaults(text));
      if (!USUAL_STDERR.test(text)) report('run', 'standard error', [text]);
    },

    arrival(service, correlationId) {
      const request = ownerOf(`${service} arrival`, correlationId, String(correlationId));
      if (request) ledger.add(`${service} arrival`, request.n);
    },

    reply(request, outcome) {
      const { kind } = request;
      const { status, headers, body, error, hung } = outcome;
      const where = nameOf('reply', request);
      if (hung) report('replies', where, ['the gateway fell silent']);
      else if (!body && !kind.leaves && !kind.mayBreak) report('replies', where, [`${error}`]);
      if (status === undefined) return;

      ledger.setStatus('reply', request.n, status);
      if (status !== kind.status) {
        report('replies', where, [
          `status ${status}, not ${kind.status}: ${body?.subarray(0, 400)}`,
        ]);
      } else if (kind.scoped) scopesUsed++;
      report('context', where, replyFaults(outcome, request));
      if (status >= 400) seen.errorReplies++;
      // Other replies give the client its own secrets back on purpose.
      if (status >= 400 || kind.path === '/info') {
        report('secrets', where, secretFaults(JSON.stringify(headers) + body));
      }
      if (status === 202 && body) claim('reply', request, Object.values(JSON.parse(body)));
    },

    call(call) {
      seen.calls++;
      const request = ownerOf(
        'call',
        call.url,
        call.url + JSON.stringify(call.headers) + call.body,
      );
      if (request) report('context', nameOf('call', request), callFaults(call, request));
    },

    telemetry(signal, batch, items) {
      seen[signal] += items.length;
      report('secrets', signal, secretFaults(batch));
      for (const item of items) {
        // A metric that names a request would make a series for each.
        if (signal === 'metrics') report('context', signal, strangersIn(item, NaN));
        else ownerOf(signal, item, item);
      }
    },

    job(row) {
      seen.jobs++;
      if (row.last_error) seen.jobErrors++;
      const text = JSON.stringify(row);
      report('secrets', 'stored job', secretFaults(text));
      const request = ownerOf('job', row.correlation_id, text);
      if (request === undefined) return;
      report('context', nameOf('job', request), jobFaults(row, request));
      claim('job', request, [row.id, row.payload.orderId]);
    },

    /** For a gateway that is idle, and has not yet been asked to stop. */
    scopes: (scopes) => report('scopes', 'at the end', scopeFaults(scopes, scopesUsed)),
    heap: (baseline, end) => report('heap', 'at the end', heapFaults(baseline, end)),
    folder: (sizes) => report('folder', 'at the end', folderFaults(sizes)),

    /** For a run that has sent all its requests, and read all output. */
    close() {
      for (let n = 0; n < count; n++) {
        const request = requestOf(seed, n);
        report('lines', nameOf('lines', request), ledger.faultsOf(n, request.kind));
      }
      const unseen = Object.keys(seen).filter((name) => seen[name] === 0);
      if (unseen.length > 0) report('run', 'nothing to check', [`no ${unseen.join(', ')}`]);
      seen.arrivals = ledger.total('gateway arrival');
      seen.exchangeLines = ledger.total('gateway line');
    },
  };
}
