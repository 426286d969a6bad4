import { currentFrame, type Frame } from '@koa-lantern/context/internal';
import { withMemoryOf } from '@koa-lantern/redact/internal';
import { writerOf } from '@koa-lantern/request';
import { kindOf } from '@koa-lantern/shared';
import type { SeenBody } from '../capture/recording.js';
import type { ExchangeFields } from '../compose/exchange.js';
import { messageOf } from '../compose/messages.js';
import {
  bodyChoices,
  compileBodyPolicy,
  isChosen,
  type BodyPolicy,
} from '../decide/body-policy.js';
import { levelOfStatus, type Bodies } from '../decide/exchange.js';
import type { AnyLogger } from '../logger/state.js';
import { maskExchange } from '../mask/exchange.js';
import { expectLine } from '../write/deferred.js';
import { warnOfLoss } from '../write/faults.js';
import { createLineWriter, type LineWriter } from '../write/line-writer.js';
import type { FetchCall, FetchOptions } from './options.js';

/** A line that is written sooner than this after the response's headers does not say so. */
const LATE_MS = 25;

/** Where the lines of one `createFetch` or `logOutbound` go. */
export interface Outlet {
  writer: LineWriter;
  policy: BodyPolicy;
  choices: Pick<FetchOptions, 'requestBody' | 'responseBody'>;
}

/** The writer of the current request's `httpLogger`. */
export function currentWriter(): LineWriter | undefined {
  return writerOf<LineWriter>(currentFrame()?.exchange?.ctx.req);
}

/** Gives the function that tells where a call's line goes now, if anywhere. */
export function compileOutlets(options: FetchOptions): () => Outlet | undefined {
  const { logger, redactor } = options;
  const fixed = logger && createOutlet(options, createLineWriter(logger as AnyLogger, redactor));
  const outlets = new WeakMap<LineWriter, Outlet>();

  function ofRequest(): Outlet | undefined {
    const writer = currentWriter();
    if (writer === undefined || outlets.has(writer)) return writer && outlets.get(writer);
    const outlet = createOutlet(
      options,
      redactor ? createLineWriter(writer.logger, redactor) : writer,
    );
    outlets.set(writer, outlet);
    return outlet;
  }

  return () => fixed ?? ofRequest();
}

function createOutlet(options: FetchOptions, writer: LineWriter): Outlet {
  return {
    writer,
    policy: compileBodyPolicy(options, writer.redactor),
    choices: bodyChoices(options),
  };
}

type Recorder = () => SeenBody | Promise<SeenBody>;

/** The head of a response. `record` is called at once, or never. */
interface Reply {
  status: number;
  headers: Headers;
  record: Recorder;
}

/** Each settles when the line is written, and never rejects. */
export interface CallLog {
  succeeded(response: Reply): Promise<void>;
  failed(error: unknown): Promise<void>;
}

/** Starts to watch a call. Its line is written beside the caller's work. */
export function logCall(
  { writer, choices }: Outlet,
  frame: Frame,
  call: FetchCall,
  sent: Recorder,
): CallLog {
  const startedAt = performance.now();

  async function write(response: Reply | undefined, error: unknown): Promise<void> {
    const responseTime = Math.round(performance.now() - startedAt);
    const aborted = !response && (error as Error | undefined)?.name === 'AbortError';
    const errored = response ? levelOfStatus(response.status) === 'error' : !aborted;
    const level = errored ? 'error' : (levelOfStatus(response?.status) ?? 'info');
    if (!writer.logger.isLevelEnabled(level)) return;

    const failed = level !== 'info' || aborted;
    // Before the first `await`, when the caller cannot have begun to read.
    const received =
      response && isChosen(choices.responseBody, failed, call) ? response.record() : undefined;
    const fields: ExchangeFields = {
      direction: 'outbound',
      req: { method: call.method, url: call.url.href, headers: Object.fromEntries(call.headers) },
      res: {
        statusCode: response?.status,
        headers: response && Object.fromEntries(response.headers),
      },
      responseTime,
    };
    if (aborted) fields.aborted = true;
    else if (!response) fields.err = error as Error;
    const bodies: Bodies = {};
    if (isChosen(choices.requestBody, failed, call)) bodies.request = await sent();
    if (received) bodies.response = await received;
    const inflating = maskExchange(fields, bodies, writer.redactor, {
      frame,
      path: call.url.pathname,
      outbound: true,
    });
    if (inflating) await inflating;
    const delay = Math.round(performance.now() - startedAt) - responseTime;
    const hasWaited = bodies.request !== undefined || bodies.response !== undefined;
    if (hasWaited && delay >= LATE_MS) fields.lineDelayMs = delay;
    withMemoryOf(frame, () => writer.write(level, fields, messageOf(aborted, errored)));
  }

  const lose = (fault: unknown): void =>
    warnOfLoss(writer, `making one failed with ${kindOf(fault)}`);
  return {
    succeeded: (response) => expectLine(write(response, undefined)).catch(lose),
    failed: (error) => expectLine(write(undefined, error)).catch(lose),
  };
}
