import { takes } from '../argument.js';
import { reading, readText, type Rule, type RuleGroup, type Wording } from '../rule.js';
import { isLatitude, isLongitude, LATITUDE, LONGITUDE } from '../text/coordinates.js';
import { textRule } from '../text/define.js';
import {
  isBase64,
  isCardNumber,
  isGuid,
  isIpAddress,
  isJson,
  isMacAddress,
  isSemver,
} from '../text/formats.js';
import { spellingRules } from '../text/spelling.js';

function partRule(
  code: string,
  about: string,
  test: (text: string, part: string) => boolean,
  message: Wording,
): Rule<string> {
  return {
    code,
    about: `${about}; letter case counts`,
    message,
    takes: takes.text,
    compile: (part) => reading(readText, (text) => test(text, part), { part }),
  };
}

export const textRules = {
  guid: textRule(
    'VAL-DTY-007',
    '32 hexadecimal digits, with all four hyphens or none, in braces or not',
    isGuid,
    { en: '{field} must be a GUID.', id: '{field} harus berupa GUID.' },
  ),
  noWhitespace: textRule(
    'VAL-STR-001',
    'No space, tab, line break or other Unicode whitespace',
    (text) => !/[\s\u0085]/.test(text),
    {
      en: '{field} must not contain spaces or line breaks.',
      id: '{field} tidak boleh mengandung spasi atau baris baru.',
    },
  ),
  digits: textRule(
    'VAL-STR-002',
    'One or more of 0 to 9',
    (text) => text !== '' && !/\D/.test(text),
    {
      en: '{field} must contain only digits.',
      id: '{field} hanya boleh berisi angka.',
    },
  ),
  startsWith: partRule('VAL-STR-003', 'Starts with this', (text, part) => text.startsWith(part), {
    en: '{field} must start with "{part}".',
    id: '{field} harus diawali dengan "{part}".',
  }),
  endsWith: partRule('VAL-STR-004', 'Ends with this', (text, part) => text.endsWith(part), {
    en: '{field} must end with "{part}".',
    id: '{field} harus diakhiri dengan "{part}".',
  }),
  contains: partRule('VAL-STR-005', 'Has this somewhere', (text, part) => text.includes(part), {
    en: '{field} must contain "{part}".',
    id: '{field} harus mengandung "{part}".',
  }),
  // The message leaves the part out, since on failure it is a piece of the value.
  notContains: partRule('VAL-STR-006', 'Has this nowhere', (text, part) => !text.includes(part), {
    en: '{field} must not contain forbidden text.',
    id: '{field} tidak boleh mengandung teks yang dilarang.',
  }),
  ...spellingRules,
  creditCard: textRule(
    'VAL-STR-018',
    '12 to 19 digits, not all 0, with a right Luhn checksum; a space or hyphen may stand between two',
    isCardNumber,
    {
      en: '{field} must be a valid card number.',
      id: '{field} harus berupa nomor kartu yang valid.',
    },
  ),
  json: textRule('VAL-STR-019', 'Any JSON text, a lone number or string included', isJson, {
    en: '{field} must be valid JSON.',
    id: '{field} harus berupa JSON yang valid.',
  }),
  hexColor: textRule(
    'VAL-STR-020',
    '`#` and 3, 4, 6 or 8 hexadecimal digits',
    /^#(?:[\da-f]{3,4}|[\da-f]{6}|[\da-f]{8})$/i,
    {
      en: '{field} must be a hexadecimal color, such as #1a2b3c.',
      id: '{field} harus berupa kode warna heksadesimal, misalnya #1a2b3c.',
    },
  ),
  semver: textRule(
    'VAL-STR-021',
    'Semantic Versioning 2.0.0, with no `v` in front; at most 256 characters',
    isSemver,
    {
      en: '{field} must be a semantic version, such as 1.4.0.',
      id: '{field} harus berupa versi semantik, misalnya 1.4.0.',
    },
  ),
  ipAddress: textRule(
    'VAL-STR-023',
    'IPv4 or IPv6, with no port, prefix length, brackets or zone',
    isIpAddress,
    { en: '{field} must be an IP address.', id: '{field} harus berupa alamat IP.' },
  ),
  macAddress: textRule(
    'VAL-STR-024',
    'Six hexadecimal pairs joined by colons or by hyphens, or three fours joined by dots',
    isMacAddress,
    { en: '{field} must be a MAC address.', id: '{field} harus berupa alamat MAC.' },
  ),
  latitude: textRule('VAL-STR-025', 'Decimal text from -90 to 90', isLatitude, LATITUDE),
  longitude: textRule('VAL-STR-026', 'Decimal text from -180 to 180', isLongitude, LONGITUDE),
  base64: textRule(
    'VAL-STR-027',
    'The standard alphabet, padded, not empty, with no line breaks',
    isBase64,
    { en: '{field} must be Base64 text.', id: '{field} harus berupa teks Base64.' },
  ),
} satisfies RuleGroup;
