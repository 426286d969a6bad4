import { rm } from 'node:fs/promises';
import { uploadedFile, type UploadedFile } from '@koa-lantern/rules';
import type { Context } from 'koa';

/** A file of multer, or of koa-body's formidable. */
interface ParsedFile {
  fieldname?: string;
  originalname?: string;
  originalFilename?: string | null;
  mimetype?: string | null;
  size: number;
  path?: string;
  filepath?: string;
  buffer?: Uint8Array;
}

interface Parsed {
  file?: ParsedFile;
  files?: ParsedFile[] | Record<string, ParsedFile | ParsedFile[]>;
}

export function hasUploads(ctx: Context): boolean {
  const { file, files } = ctx.request as Parsed;
  return file !== undefined || files !== undefined;
}

function uploadsOf(ctx: Context): [field: string, file: UploadedFile][] {
  const { file, files } = ctx.request as Parsed;
  return Object.entries(file ? [file] : (files ?? {})).flatMap(([key, value]) =>
    [value].flat().map((each): [string, UploadedFile] => [
      each.fieldname ?? key,
      uploadedFile({
        name: each.originalname ?? each.originalFilename ?? '',
        type: each.mimetype ?? '',
        size: each.size,
        path: each.filepath ?? each.path,
        buffer: each.buffer,
      }),
    ]),
  );
}

/** The files by field name. Several under one name are a list. */
export function readFiles(ctx: Context): Record<string, UploadedFile | UploadedFile[]> {
  const byField = new Map<string, UploadedFile[]>();
  for (const [field, file] of uploadsOf(ctx)) {
    // What a browser sends for a file input that was left empty.
    if (file.name === '' && file.size === 0) continue;
    if (!byField.has(field)) byField.set(field, []);
    byField.get(field)!.push(file);
  }
  return Object.fromEntries([...byField].map(([field, all]) => [field, all[1] ? all : all[0]!]));
}

/** The handler will not run, so nobody else would ever remove them. */
export async function removeUploads(ctx: Context): Promise<void> {
  const paths = uploadsOf(ctx).flatMap(([, { path }]) => path ?? []);
  await Promise.all(paths.map((path) => rm(path, { force: true })));
}
