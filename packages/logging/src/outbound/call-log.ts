import type { LogFields } from '@koa-lantern/context';
import { describeBody, type SeenBody } from '../body/describe.js';
import { compileBodyPolicy, isChosen, type BodyPolicy } from '../body/policy.js';
import { expectLine } from '../destination/deferred.js';
import { warnOfLoss } from '../destination/faults.js';
import { kindOf } from '../fault-reports.js';
import { levelOfStatus, messageOf, RequestRecord, ResponseRecord } from '../records.js';
import type { Sink } from '../sink.js';
import { recordClone, recordGiven } from './bodies.js';
import type { FetchCall, FetchOptions } from './options.js';

/** Where the lines of one `createFetch` go. */
export interface Outlet {
  sink: Sink;
  policy: BodyPolicy;
}

export function createOutlet(options: FetchOptions, sink: Sink): Outlet {
  return { sink, policy: compileBodyPolicy(options, sink.redactor) };
}

/** Each settles when the line is written, and never rejects. */
export interface CallLog {
  succeeded(response: Response): Promise<void>;
  failed(error: unknown): Promise<void>;
}

/** Starts to watch a call. Its line is written beside the caller's work. */
export function logCall(
  { sink, policy }: Outlet,
  options: FetchOptions,
  call: FetchCall,
  request: Request | undefined,
  init: RequestInit,
): CallLog {
  const startedAt = performance.now();
  const { redactor } = sink;
  let sent: SeenBody | Promise<SeenBody>;
  if (options.requestBody && init.body) sent = recordGiven(init.body, call.headers, policy);
  else if (options.requestBody && request) sent = recordClone(request, call.headers, policy);

  async function write(response: Response | undefined, error: unknown): Promise<void> {
    const responseTime = Math.round(performance.now() - startedAt);
    const aborted = !response && (error as Error | undefined)?.name === 'AbortError';
    const errored = response ? levelOfStatus(response.status) === 'error' : !aborted;
    const level = errored ? 'error' : (levelOfStatus(response?.status) ?? 'info');
    if (!sink.logger.isLevelEnabled(level)) return;

    const failed = level !== 'info' || aborted;
    // Before the first `await`, when the caller cannot have begun to read.
    const received =
      response && isChosen(options.responseBody, failed, call)
        ? recordClone(response, response.headers, policy)
        : undefined;
    const req = new RequestRecord(redactor);
    req.method = call.method;
    req.url = redactor.url(call.url.href);
    req.headers = redactor.headers(call.headers);
    const res = new ResponseRecord(redactor);
    res.statusCode = response?.status;
    res.headers = response && redactor.headers(response.headers);
    if (sent && isChosen(options.requestBody, failed, call)) await describeBody(req, await sent);
    if (received) await describeBody(res, await received);

    const fields: LogFields = { direction: 'outbound', req, res, responseTime };
    if (aborted) fields.aborted = true;
    else if (!response) fields.err = error;
    sink.write(level, fields, messageOf(aborted, errored));
  }

  const lose = (fault: unknown): void =>
    warnOfLoss(sink, `making one failed with ${kindOf(fault)}`);
  return {
    succeeded: (response) => expectLine(write(response, undefined)).catch(lose),
    failed: (error) => expectLine(write(undefined, error)).catch(lose),
  };
}
