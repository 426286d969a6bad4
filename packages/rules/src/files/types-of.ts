import type { AnyFile } from './any-file.js';
import { usualType } from './media-type.js';
import { hasExtension } from './name.js';
import { signatureOf } from './signature.js';

const SVG = 'image/svg+xml';
const UNKNOWN = 'application/octet-stream';
const OLD_OFFICE = /^application\/(?:msword|vnd\.ms-(?:excel|powerpoint|outlook)|x-msi)$/;

/** Where formats share a signature, the declared type tells them apart. */
const SHARING = new Map([
  ['application/x-cfb', OLD_OFFICE],
  ['application/zip', /\+zip$|^application\/vnd\.(?:google-earth\.kmz|apple\.\w+)$/],
  ['video/mp4', /^audio\/mp4$/],
  ['video/webm', /^audio\/webm$/],
]);

/** What clients declare for text when they know no better. Windows calls a CSV file Excel's. */
const VAGUE = new Set(['', UNKNOWN, 'text/plain', 'application/vnd.ms-excel']);
const TEXT_EXTENSIONS = Object.entries({
  'application/json': ['json'],
  'application/xml': ['xml'],
  'application/yaml': ['yaml', 'yml'],
  'text/csv': ['csv'],
  'text/markdown': ['md', 'markdown'],
  'text/plain': ['txt', 'log'],
  'text/tab-separated-values': ['tsv'],
});
const XML = /[/+]xml$/;
const TEXTUAL = /^text\/|[/+](?:json|xml|yaml)$/;
const MEDIA = /^(?:image|audio|video|font)\//;

let typesWithSignature: ReadonlySet<string> | undefined;

/** The types that the file may go by: its signature's, or else the declared one if the bytes allow. */
async function typesOf(file: AnyFile): Promise<string[]> {
  const { type, text } = await signatureOf(file);
  const declared = usualType(file.type);
  if (type !== undefined) return SHARING.get(type)?.test(declared) ? [type, declared] : [type];

  const { supportedMimeTypes } = await import('file-type');
  typesWithSignature ??= new Set([...supportedMimeTypes].map(usualType));
  const claims = [declared || UNKNOWN];
  if (text !== undefined && VAGUE.has(declared)) {
    claims.push(...TEXT_EXTENSIONS.filter(([, ends]) => hasExtension(file, ends)).map(([t]) => t));
  }
  return claims.filter((claim) => isBelievable(claim, text));
}

/** For a file that has no signature. */
function isBelievable(claim: string, text: string | undefined): boolean {
  // XML need not have the prolog by which file-type knows it.
  if (XML.test(claim)) {
    return text?.trimStart().startsWith('<') === true && (claim !== SVG || text.includes('<svg'));
  }
  if (typesWithSignature!.has(claim) || OLD_OFFICE.test(claim)) return false;
  return text !== undefined || !TEXTUAL.test(claim);
}

/** `wanted` is a type in its usual name, or a family such as `image/*`. */
export async function isOfType(file: AnyFile, wanted: readonly string[]): Promise<boolean> {
  const { type: proven } = await signatureOf(file);
  return (await typesOf(file)).some((type) => {
    // Else any bytes could pass for `image/*` as "image/made-up", and scripts as SVG.
    const mayJoinFamily = proven !== undefined || !MEDIA.test(type);
    return (
      wanted.includes(type) || (mayJoinFamily && wanted.includes(`${type.split('/', 1)[0]}/*`))
    );
  });
}
