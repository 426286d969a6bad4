/** Other names in use for one format, by the name that file-type gives it. */
const OTHER_NAMES: Readonly<Record<string, readonly string[]>> = {
  'application/gzip': ['application/x-gzip'],
  'application/pdf': ['application/x-pdf'],
  'application/rtf': ['text/rtf'],
  'application/x-rar-compressed': ['application/vnd.rar', 'application/x-rar'],
  'application/x-sqlite3': ['application/vnd.sqlite3'],
  'application/xml': ['text/xml'],
  'application/zip': ['application/x-zip-compressed', 'application/x-zip'],
  'audio/aiff': ['audio/x-aiff'],
  'audio/flac': ['audio/x-flac'],
  'audio/mp4': ['audio/x-m4a', 'audio/m4a'],
  'audio/mpeg': ['audio/mp3'],
  'audio/ogg': ['audio/opus'],
  'audio/wav': ['audio/x-wav', 'audio/wave', 'audio/vnd.wave'],
  'image/bmp': ['image/x-bmp', 'image/x-ms-bmp'],
  'image/heic': ['image/heif', 'image/heic-sequence', 'image/heif-sequence'],
  'image/jpeg': ['image/jpg', 'image/pjpeg'],
  'image/png': ['image/apng', 'image/x-png'],
  'image/x-icon': ['image/vnd.microsoft.icon'],
  'text/csv': ['application/csv', 'text/x-csv', 'text/comma-separated-values'],
  'text/markdown': ['text/x-markdown'],
  'text/vcard': ['text/x-vcard'],
  'video/matroska': ['video/x-matroska'],
  'video/vnd.avi': ['video/x-msvideo', 'video/avi'],
};

const USUAL_NAME = new Map(
  Object.entries(OTHER_NAMES).flatMap(([usual, others]) => others.map((other) => [other, usual])),
);

/** The format's one name: in lower case, and without parameters. */
export function usualType(type: string): string {
  const bare = type.split(';', 1)[0]!.trim().toLowerCase();
  return USUAL_NAME.get(bare) ?? bare;
}
