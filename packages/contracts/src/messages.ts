import { exchangeOf } from '@koa-lantern/context/internal';
import { ValidationError, type FieldError } from '@koa-lantern/result';
import type { Context } from 'koa';

/** English, then Indonesian. The English of an error code is the default message of its kind. */
const MESSAGES = {
  'SUC-RTV-001': ['The data was retrieved.', 'Data berhasil diambil.'],
  'SUC-RTV-002': ['No records were found.', 'Tidak ada data yang ditemukan.'],
  'SUC-INS-001': ['The record was created.', 'Data berhasil dibuat.'],
  'SUC-UPD-001': ['The record was updated.', 'Data berhasil diperbarui.'],
  'SUC-UPD-002': ['Nothing was changed.', 'Tidak ada perubahan.'],
  'SUC-UPS-001': ['The record was created.', 'Data berhasil dibuat.'],
  'SUC-UPS-002': ['The record was updated.', 'Data berhasil diperbarui.'],
  'SUC-DEL-001': ['The record was deleted.', 'Data berhasil dihapus.'],
  'SUC-DEL-002': ['The record was marked as deleted.', 'Data ditandai sebagai terhapus.'],
  'SUC-BAT-001': ['All items succeeded.', 'Semua item berhasil diproses.'],
  'SUC-BAT-002': ['One or more items failed.', 'Satu atau beberapa item gagal diproses.'],
  'VAL-001': ['One or more validation errors occurred.', 'Terdapat kesalahan validasi.'],
  'ERR-BIZ-001': ['The request breaks a business rule.', 'Permintaan melanggar aturan bisnis.'],
  'ERR-BIZ-002': ['The record exists already.', 'Data sudah ada.'],
  'ERR-BIZ-003': [
    'The request conflicts with the current state.',
    'Permintaan bertentangan dengan keadaan saat ini.',
  ],
  'ERR-NF-001': ['The resource was not found.', 'Sumber daya tidak ditemukan.'],
  'ERR-NF-002': ['The record was not found.', 'Data tidak ditemukan.'],
  'ERR-AUTH-001': ['Authentication is required.', 'Autentikasi diperlukan.'],
  'ERR-AUTH-002': ['The request is not allowed.', 'Permintaan tidak diizinkan.'],
  'ERR-AUTH-003': ['The token has expired.', 'Token sudah kedaluwarsa.'],
  'ERR-SRV-001': ['The server failed.', 'Terjadi kesalahan pada server.'],
  'ERR-SRV-002': ['The service is unavailable.', 'Layanan tidak tersedia.'],
  'ERR-SRV-003': ['The operation timed out.', 'Waktu operasi habis.'],
  'ERR-REQ-001': ['The body is not valid JSON.', 'Isi permintaan bukan JSON yang valid.'],
  'ERR-HTTP-400': ['The request is malformed.', 'Format permintaan salah.'],
  'ERR-HTTP-405': ['The method is not allowed here.', 'Metode tidak diizinkan di sini.'],
  'ERR-HTTP-413': ['The body is too large.', 'Isi permintaan terlalu besar.'],
  'ERR-HTTP-415': [
    'The type of the body is not supported.',
    'Jenis isi permintaan tidak didukung.',
  ],
  'ERR-HTTP-429': ['There were too many requests.', 'Terlalu banyak permintaan.'],
  'ERR-IDM-001': [
    'This idempotency key was used for another request.',
    'Kunci idempotensi ini sudah dipakai untuk permintaan lain.',
  ],
  'ERR-IDM-002': [
    'The first request with this idempotency key is still running.',
    'Permintaan pertama dengan kunci idempotensi ini masih diproses.',
  ],
  'ERR-IDM-003': [
    'The request was carried out already, and its reply could not be kept.',
    'Permintaan sudah dijalankan, dan balasannya tidak dapat disimpan.',
  ],
} as const;

const FIELD_MESSAGES = {
  required: ['VAL-GEN-001', '{field} is required.', '{field} wajib diisi.'],
  malformed: ['VAL-GEN-006', '{field} does not have the expected format.', 'Format {field} salah.'],
  differs: ['VAL-GEN-014', '{field} must match the {other}.', '{field} harus sama dengan {other}.'],
} as const;

export type MessageCode = keyof typeof MESSAGES;

/** The culture's, else the better of ours for `Accept-Language`. */
function isIndonesian(ctx: Context): boolean {
  const tag = exchangeOf(ctx)?.context.culture ?? ctx.acceptsLanguages('en', 'id');
  return /^id(?:-|$)/i.test(tag || 'en');
}

export function languageOf(ctx: Context): string {
  return isIndonesian(ctx) ? 'id' : 'en';
}

export function messageOf(ctx: Context, code: MessageCode): string {
  return MESSAGES[code][isIndonesian(ctx) ? 1 : 0];
}

export function notUtf8(ctx: Context): string {
  return isIndonesian(ctx)
    ? 'Isi permintaan harus berupa teks UTF-8.'
    : 'The request body must be UTF-8 text.';
}

/** The app's own words stand as they are. A default message is translated. */
export function errorMessageOf(
  ctx: Context,
  { code, detail, title }: { code: string; detail?: string; title: string },
): string {
  if (!Object.hasOwn(MESSAGES, code)) return detail ?? title;
  const isDefault = detail === undefined || detail === MESSAGES[code as MessageCode][0];
  return isDefault ? messageOf(ctx, code as MessageCode) : detail;
}

/** `culture()` sets these headers itself. */
export function announceLanguage(ctx: Context): void {
  if (exchangeOf(ctx)?.context.culture !== undefined) return;
  ctx.vary('Accept-Language');
  if (ctx.res.hasHeader('Content-Language')) return;
  ctx.set('Content-Language', languageOf(ctx));
}

export function invalidField(
  ctx: Context,
  part: FieldError['in'],
  field: string,
  fault: keyof typeof FIELD_MESSAGES,
  other = '',
): ValidationError {
  const [code, english, indonesian] = FIELD_MESSAGES[fault];
  const template = isIndonesian(ctx) ? indonesian : english;
  const message = template.replace('{field}', field).replace('{other}', other);
  return new ValidationError([{ in: part, field, pointer: `/${field}`, code, message }]);
}
