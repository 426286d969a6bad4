/** A file that a client sent. Its content is on disk at `path`, or in `buffer`. */
export interface UploadedFile {
  /** As the client gave it. */
  name: string;
  /** The media type that the client declared. */
  type: string;
  /** In bytes. */
  size: number;
  path?: string;
  buffer?: Uint8Array;
}

/** JSON cannot hold a symbol, so a request's body cannot pose as a file and name a path. */
const BRAND = Symbol.for('koa-lantern.uploaded-file.v1');

/**
 * Makes a value that the file and image rules accept. They read `path`, so it must never come from
 * a client.
 *
 * @example
 * uploadedFile({ name: 'report.pdf', type: 'application/pdf', size: buffer.length, buffer });
 */
export function uploadedFile(fields: UploadedFile): UploadedFile {
  const { name, type, size, path, buffer } = fields;
  const file: UploadedFile = { name, type, size };
  if (path !== undefined) file.path = path;
  if (buffer !== undefined) file.buffer = buffer;
  return Object.defineProperty(file, BRAND, { value: true });
}

/** Whether `uploadedFile` made this value. A copy of such a value does not count. */
export function isUploadedFile(value: unknown): value is UploadedFile {
  return typeof value === 'object' && value !== null && Object.hasOwn(value, BRAND);
}
