import { isUint8Array } from 'node:util/types';
import type { Context } from 'koa';
import { boundedJson, fileSummary, grouped } from './rebuild.js';
import { UNREAD, type Recording, type SeenBody } from './recording.js';

/** What @koa/bodyparser, koa-body and @koa/multer leave on `ctx.request`. */
interface Parsed {
  rawBody?: unknown;
  body?: unknown;
  file?: object;
  files?: object;
}

/** Records a body that was read before we ran. It does so now, before a handler can change it. */
export function recordParsedBody(
  ctx: Context,
  recording: Recording,
  declaredSize: number | undefined,
): SeenBody {
  const { rawBody, body, file, files } = ctx.request as Parsed;
  const text = [rawBody, body].find((each) => typeof each === 'string');
  if (text !== undefined) {
    const size = declaredSize ?? (recording.coding ? undefined : Buffer.byteLength(text));
    recording.setText(text.replace(/^\uFEFF/, ''), size);
    return recording;
  }
  const bytes = [rawBody, body].find(isUint8Array);
  if (bytes !== undefined && recording.coding === undefined) {
    recording.add(bytes);
    recording.complete = true;
    return recording;
  }

  const uploads = uploadsOf(file ? [file] : (files ?? []));
  // A parser leaves `{}` for the types that it does not read.
  if (uploads.length === 0 && (typeof body !== 'object' || isEmpty(body))) return UNREAD;
  const parsed = uploads.length === 0 ? body : { ...(body as object), ...grouped(uploads) };
  recording.rebuilt = true;
  recording.setText(boundedJson(parsed, recording.policy.maxBodyBytes), declaredSize);
  return recording;
}

/** multer gives a list or lists by field name, and formidable one file or a list by field name. */
function uploadsOf(files: object): [string, object][] {
  return Object.entries(files).flatMap(([key, value]: [string, object | object[]]) =>
    [value].flat().map((each: { fieldname?: string }): [string, object] => {
      return [each.fieldname ?? key, fileSummary(each)];
    }),
  );
}

function isEmpty(value: object | null): boolean {
  if (Array.isArray(value)) return false;
  for (const key in value) return key === undefined;
  return true;
}
