import type { Described } from '../rule.js';

function described(code: string, en: string, id: string): Described {
  return { code, message: { en, id } };
}

function format(code: string, en: string, id: string): Described {
  return described(code, `{field} must be ${en}.`, `{field} harus berupa ${id}.`);
}

/** JSON Schema's keywords, and the limits of a validator. */
export const KEYWORDS: Readonly<Record<string, Described>> = {
  required: described('VAL-GEN-001', '{field} is required.', '{field} wajib diisi.'),
  minLength: described(
    'VAL-GEN-002',
    '{field} must have at least {limit} {limit|character|characters}.',
    '{field} minimal {limit} karakter.',
  ),
  minItems: described(
    'VAL-GEN-002',
    '{field} must have at least {limit} {limit|item|items}.',
    '{field} minimal berisi {limit} item.',
  ),
  maxLength: described(
    'VAL-GEN-003',
    '{field} must have at most {limit} {limit|character|characters}.',
    '{field} maksimal {limit} karakter.',
  ),
  maxItems: described(
    'VAL-GEN-003',
    '{field} must have at most {limit} {limit|item|items}.',
    '{field} maksimal berisi {limit} item.',
  ),
  pattern: described(
    'VAL-GEN-006',
    '{field} does not have the expected format.',
    '{field} tidak sesuai dengan format yang diharapkan.',
  ),
  enum: described(
    'VAL-GEN-008',
    '{field} must be one of {allowed}.',
    '{field} harus salah satu dari {allowed}.',
  ),
  const: described(
    'VAL-GEN-010',
    '{field} must be {allowed}.',
    '{field} harus bernilai {allowed}.',
  ),
  dependentRequired: described(
    'VAL-GEN-012',
    '{field} is required when {other} is given.',
    '{field} wajib diisi jika {other} diisi.',
  ),
  uniqueItems: described(
    'VAL-GEN-013',
    '{field} must not have the same item twice.',
    '{field} tidak boleh berisi item yang sama lebih dari sekali.',
  ),
  additionalProperties: described(
    'VAL-GEN-015',
    '{field} is not an expected field.',
    '{field} bukan kolom yang dikenal.',
  ),
  not: described(
    'VAL-GEN-017',
    '{field} has a value that is not allowed.',
    '{field} berisi nilai yang tidak diizinkan.',
  ),
  anyOf: described(
    'VAL-GEN-017',
    '{field} matches none of the allowed forms.',
    '{field} tidak cocok dengan bentuk mana pun yang diizinkan.',
  ),
  oneOf: described(
    'VAL-GEN-017',
    '{field} must match exactly one of the allowed forms.',
    '{field} harus cocok dengan tepat satu bentuk yang diizinkan.',
  ),
  contains: described(
    'VAL-GEN-017',
    '{field} must have at least {limit} {limit|item|items} of the required kind.',
    '{field} harus berisi minimal {limit} item dari jenis yang diwajibkan.',
  ),
  maxContains: described(
    'VAL-GEN-017',
    '{field} must have from {min} to {max} items of the required kind.',
    '{field} harus berisi {min} sampai {max} item dari jenis yang diwajibkan.',
  ),
  items: described(
    'VAL-GEN-017',
    '{field} must have no more than its {limit} expected {limit|item|items}.',
    '{field} tidak boleh berisi lebih dari {limit} item yang ditentukan.',
  ),
  unevaluatedItems: described(
    'VAL-GEN-017',
    '{field} must have nothing after its first {limit} {limit|item|items}.',
    '{field} tidak boleh berisi apa pun setelah {limit} item pertama.',
  ),
  minProperties: described(
    'VAL-GEN-017',
    '{field} must have at least {limit} {limit|field|fields}.',
    '{field} minimal berisi {limit} kolom.',
  ),
  maxProperties: described(
    'VAL-GEN-017',
    '{field} must have at most {limit} {limit|field|fields}.',
    '{field} maksimal berisi {limit} kolom.',
  ),
  propertyNames: described(
    'VAL-GEN-017',
    '{field} is not an allowed name for a field.',
    '{field} bukan nama kolom yang diizinkan.',
  ),
  unevaluatedProperties: described(
    'VAL-GEN-017',
    '{field} is not a field of this form.',
    '{field} bukan kolom dari bentuk ini.',
  ),
  false: described('VAL-GEN-017', '{field} must not be given.', '{field} tidak boleh diisi.'),
  maxDepth: described(
    'VAL-GEN-017',
    '{field} must not be nested more than {limit} {limit|level|levels} deep.',
    '{field} tidak boleh bersarang lebih dari {limit} tingkat.',
  ),
  maxChecks: described(
    'VAL-GEN-017',
    '{field} must not have more than {limit} {limit|value|values} that need a look-up.',
    '{field} tidak boleh berisi lebih dari {limit} nilai yang perlu ditelusuri.',
  ),
  longNames: described(
    'VAL-GEN-017',
    '{field} has too many values under very long field names.',
    '{field} berisi terlalu banyak nilai di bawah nama kolom yang sangat panjang.',
  ),
  'type:boolean': described(
    'VAL-DTY-001',
    '{field} must be true or false.',
    '{field} harus bernilai true atau false.',
  ),
  'type:integer': described(
    'VAL-DTY-002',
    '{field} must be a whole number.',
    '{field} harus berupa bilangan bulat.',
  ),
  'type:number': described(
    'VAL-DTY-003',
    '{field} must be a number.',
    '{field} harus berupa angka.',
  ),
  'type:string': described('VAL-DTY-008', '{field} must be text.', '{field} harus berupa teks.'),
  'type:array': described('VAL-DTY-008', '{field} must be a list.', '{field} harus berupa daftar.'),
  'type:object': described(
    'VAL-DTY-008',
    '{field} must be an object.',
    '{field} harus berupa objek.',
  ),
  'type:null': described('VAL-DTY-008', '{field} must be null.', '{field} harus bernilai null.'),
  type: described(
    'VAL-DTY-008',
    '{field} must have one of the types {types}.',
    '{field} harus bertipe salah satu dari {types}.',
  ),
  minimum: described(
    'VAL-NUM-001',
    '{field} must be at least {limit}.',
    '{field} minimal {limit}.',
  ),
  exclusiveMinimum: described(
    'VAL-NUM-001',
    '{field} must be more than {limit}.',
    '{field} harus lebih dari {limit}.',
  ),
  maximum: described(
    'VAL-NUM-002',
    '{field} must be at most {limit}.',
    '{field} maksimal {limit}.',
  ),
  exclusiveMaximum: described(
    'VAL-NUM-002',
    '{field} must be less than {limit}.',
    '{field} harus kurang dari {limit}.',
  ),
  multipleOf: described(
    'VAL-NUM-011',
    '{field} must be a multiple of {step}.',
    '{field} harus kelipatan {step}.',
  ),
  'format:date': format(
    'VAL-DTY-004',
    'a date written as YYYY-MM-DD',
    'tanggal dengan format YYYY-MM-DD',
  ),
  'format:date-time': format(
    'VAL-DTY-005',
    'a date and time with an offset, written as YYYY-MM-DDThh:mm:ssZ',
    'tanggal dan waktu beserta zonanya, dengan format YYYY-MM-DDThh:mm:ssZ',
  ),
  'format:time': format(
    'VAL-DTY-006',
    'a time with an offset, written as hh:mm:ssZ',
    'waktu beserta zonanya, dengan format hh:mm:ssZ',
  ),
  'format:email': format('VAL-EML-001', 'an e-mail address', 'alamat email yang valid'),
  'format:ipv4': format('VAL-IPA-003', 'an IPv4 address', 'alamat IPv4'),
  'format:ipv6': format('VAL-IPA-004', 'an IPv6 address', 'alamat IPv6'),
  'format:uri': format('VAL-URL-001', 'an absolute URI', 'URI absolut'),
  'format:uuid': format('VAL-UID-001', 'a UUID', 'UUID'),
  'format:iso-time': format(
    'VAL-GEN-017',
    'a time written as hh:mm:ss',
    'waktu dengan format hh:mm:ss',
  ),
  'format:iso-date-time': format(
    'VAL-GEN-017',
    'a date and time written as YYYY-MM-DDThh:mm:ss',
    'tanggal dan waktu dengan format YYYY-MM-DDThh:mm:ss',
  ),
  'format:duration': format('VAL-GEN-017', 'an ISO 8601 duration', 'durasi ISO 8601'),
  'format:uri-reference': format(
    'VAL-GEN-017',
    'a URI or a relative reference',
    'URI atau rujukan relatif',
  ),
  'format:uri-template': format('VAL-GEN-017', 'a URI template', 'templat URI'),
  'format:url': format('VAL-GEN-017', 'a web or FTP address', 'alamat web atau FTP'),
  'format:hostname': format('VAL-GEN-017', 'a host name', 'nama host'),
  'format:iri': format('VAL-URL-001', 'an absolute IRI', 'IRI absolut'),
  'format:iri-reference': format(
    'VAL-GEN-017',
    'an IRI or a relative reference',
    'IRI atau rujukan relatif',
  ),
  'format:idn-email': format(
    'VAL-EML-001',
    'an e-mail address, in any script',
    'alamat email dalam aksara apa pun',
  ),
  'format:idn-hostname': format(
    'VAL-GEN-017',
    'a host name, in any script',
    'nama host dalam aksara apa pun',
  ),
  'format:regex': format('VAL-GEN-017', 'a regular expression', 'ekspresi reguler'),
  'format:json-pointer': format('VAL-GEN-017', 'a JSON Pointer', 'JSON Pointer'),
  'format:json-pointer-uri-fragment': format(
    'VAL-GEN-017',
    'a JSON Pointer in a URI fragment',
    'JSON Pointer dalam fragmen URI',
  ),
  'format:relative-json-pointer': format(
    'VAL-GEN-017',
    'a relative JSON Pointer',
    'JSON Pointer relatif',
  ),
  'format:byte': format('VAL-GEN-017', 'Base64 text', 'teks Base64'),
  'format:int32': format('VAL-GEN-017', 'a whole number of 32 bits', 'bilangan bulat 32 bit'),
  'format:int64': format('VAL-GEN-017', 'a whole number of 64 bits', 'bilangan bulat 64 bit'),
};
