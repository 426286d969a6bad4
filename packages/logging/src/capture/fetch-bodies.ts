import { isArrayBuffer } from 'node:util/types';
import type { BodyPolicy } from '../decide/body-policy.js';
import { boundedJson, fileSummary, grouped } from './rebuild.js';
import { Recording, UNREAD, type SeenBody } from './recording.js';

/** How long a line waits for the start of a slow body. */
export const BODY_WAIT_MS = 1000;

/** Records the `body` of fetch's options, at once, before the caller can change it. */
export function recordGiven(
  body: NonNullable<RequestInit['body']>,
  headers: Headers,
  policy: BodyPolicy,
): SeenBody | Promise<SeenBody> {
  const start = (impliedType: string): Recording =>
    new Recording(
      policy,
      headers.get('content-type') ?? impliedType,
      headers.get('content-encoding') ?? '',
    );

  if (typeof body === 'string' || body instanceof URLSearchParams) {
    const isForm = typeof body !== 'string';
    const recording = start(isForm ? 'application/x-www-form-urlencoded' : 'text/plain');
    const text = String(body);
    recording.setText(text, Buffer.byteLength(text));
    return recording;
  }
  if (body instanceof FormData) {
    const recording = start('multipart/form-data');
    const fields = [...body].map(
      ([name, value]) => [name, typeof value === 'string' ? value : fileSummary(value)] as const,
    );
    recording.rebuilt = true;
    recording.setText(boundedJson(grouped(fields), policy.maxBodyBytes), undefined);
    return recording;
  }
  if (body instanceof Blob) {
    const recording = start(body.type);
    return readStart(recording.wanted ? body.stream() : undefined, recording, body.size);
  }
  if (isArrayBuffer(body) || ArrayBuffer.isView(body)) {
    const recording = start('');
    const isView = ArrayBuffer.isView(body);
    const [buffer, offset] = isView ? [body.buffer, body.byteOffset] : [body, 0];
    recording.add(new Uint8Array(buffer, offset, body.byteLength));
    recording.complete = true;
    return recording;
  }
  return UNREAD;
}

// Some versions of Node cancel the original's body when its clone is collected.
const clones = new WeakMap<object, object>();

/** Reads the start of a clone. The caller's own object keeps its whole body. */
export function recordClone(
  message: Request | Response,
  headers: Headers,
  policy: BodyPolicy,
): SeenBody | Promise<SeenBody> {
  if (!message.body) return undefined;
  if (!(message.body instanceof ReadableStream) || message.bodyUsed || message.body.locked) {
    return UNREAD;
  }
  const coding = headers.get('content-encoding') ?? '';
  // fetch has inflated a response already, so only its header knows the size on the wire.
  const inflated = !(message instanceof Request) && coding !== '';
  const recording = new Recording(
    policy,
    headers.get('content-type') ?? '',
    inflated ? '' : coding,
  );
  const declared = headers.has('content-length')
    ? Number(headers.get('content-length'))
    : undefined;
  if (!recording.wanted) return readStart(undefined, recording, declared);
  const clone = message.clone();
  clones.set(message.body, clone);
  return readStart(clone.body!, recording, declared, inflated);
}

async function readStart(
  stream: ReadableStream<Uint8Array> | undefined,
  recording: Recording,
  declaredSize: number | undefined,
  inflated = false,
): Promise<SeenBody> {
  if (stream !== undefined) {
    const reader = stream.getReader();
    let stopped = false;
    const stop = (): void => {
      stopped = true;
      // Not awaited: a clone's cancellation settles only when the original is done too.
      reader.cancel().catch(() => {});
    };
    const timer = setTimeout(stop, BODY_WAIT_MS).unref();
    try {
      // Past the limit, even of a multipart body, a clone would make the original hoard chunks.
      while (!recording.complete && !stopped && recording.size! <= recording.policy.maxBodyBytes) {
        const { done, value } = await reader.read();
        if (done) recording.complete = !stopped;
        else recording.add(value);
      }
    } catch {
      // The caller meets the same fault, and the line shows the body as cut.
    }
    clearTimeout(timer);
    if (!recording.complete) stop();
    if (!recording.complete && recording.size === 0) return UNREAD;
  }
  recording.size = declaredSize ?? (recording.complete && !inflated ? recording.size : undefined);
  return recording;
}
