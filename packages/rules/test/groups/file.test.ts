import { expect } from 'chai';
import { uploadedFile } from '../../dist/files/uploaded-file.js';
import { checkRuleSync } from '../../dist/index.js';
import { bytes, NO_FILES, png, SVG, upload, zip } from '../files/samples.js';
import { describeRule } from '../support.js';

const named = (...names) => names.map((name) => upload('x', name));
const sized = (...sizes) => sizes.map((size) => uploadedFile({ name: 'a', type: '', size }));
const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');

const PDF = '%PDF-1.7\n1 0 obj\n<<>>\nendobj\n';
const PROGRAM = bytes('MZ', Buffer.alloc(100));
const NOISE = bytes([7, 1, 2, 3, 0, 200]);
const OLD_WORKBOOK = bytes([0xd0, 0xcf, 0x11, 0xe0, 0xa1, 0xb1, 0x1a, 0xe1], Buffer.alloc(600));
const EXCEL = 'application/vnd.ms-excel';
const WORD = 'application/vnd.openxmlformats-officedocument.wordprocessingml.document';
const CSV = 'name;city\r\nZoë;Āgra\r\n';
const SAVED_CSV = [
  CSV,
  `\ufeff${CSV}`,
  utf16(CSV),
  utf16(CSV).swap16(),
  bytes('Zo\xeb;K\xf6ln\r\n\x1a'),
  '',
];
const letter = (more = {}) =>
  zip({
    'word/media/photo.png': Buffer.alloc(200_000),
    'word/document.xml': '<w:document/>',
    '[Content_Types].xml': '<Types/>',
    ...more,
  });

describeRule(
  'VAL-FIL-001',
  'file.extension',
  [
    {
      argument: ['pdf'],
      passes: [...named('a.pdf', 'A.PDF', 'résumé.v2.Pdf'), new File([], 'a.pdf'), null],
      fails: [
        ...named('pdf', '.pdf', 'apdf', 'a.pdf.exe', 'a.pdf\n', 'a.php\0.pdf', ''),
        ...NO_FILES,
      ],
    },
    { argument: ['.TAR.gz', 'zip'], passes: named('a.tar.gz', 'a.zip'), fails: named('a.gz') },
  ],
  ['pdf', [], ['*.pdf'], ['pdf,doc'], ['application/pdf'], ['.']],
);
describeRule(
  'VAL-FIL-002',
  'file.maxSize',
  [
    {
      argument: '5MB',
      passes: sized(0, 5_242_880),
      fails: [...sized(5_242_881, NaN), ...NO_FILES],
    },
    { argument: '1.5 kib', passes: sized(1536), fails: sized(1537) },
    { argument: 2, passes: [new File(['ab'], 'a')], fails: [new File(['abc'], 'a')] },
  ],
  [-1, 1.5, '5', '5 megs', '-1KB', '1,5MB', '99999999TB'],
);
describeRule('VAL-FIL-003', 'file.minSize', [
  { argument: 1, passes: sized(1), fails: [...sized(0), ...NO_FILES] },
  { argument: '10B', passes: sized(10), fails: sized(9) },
]);
describeRule(
  'VAL-FIL-004',
  'file.mimeType',
  [
    {
      argument: ['application/pdf'],
      passes: [upload(PDF), upload(bytes(PDF, NOISE), 'a.txt', 'text/plain'), new File([PDF], 'a')],
      fails: [
        ...[PROGRAM, NOISE, 'words', ''].map((content) =>
          upload(content, 'a.pdf', 'application/pdf'),
        ),
        ...NO_FILES,
      ],
    },
    {
      title: 'knows CSV however it was saved and declared',
      argument: ['text/csv'],
      passes: [
        ...SAVED_CSV.flatMap((content) =>
          ['text/csv', 'Text/CSV; charset=utf-8', EXCEL, 'text/plain', ''].map((type) =>
            upload(content, 'a.CSV', type),
          ),
        ),
        ...['BMI,age', 'MZ,Mozambique', 'ID3,x', 'GIFT,price'].map((text) => upload(text, 'a.csv')),
      ],
      fails: [
        ...[PROGRAM, NOISE, OLD_WORKBOOK, PDF].map((content) =>
          upload(content, 'a.csv', 'text/csv'),
        ),
        upload(CSV, 'a.xls', EXCEL),
        upload(CSV, 'a.csv', 'text/html'),
      ],
    },
    {
      argument: [EXCEL],
      passes: [upload(OLD_WORKBOOK, 'a.xls', EXCEL)],
      fails: [upload(CSV, 'a.csv', EXCEL), upload(OLD_WORKBOOK, 'a.doc', 'application/msword')],
    },
    {
      title: 'knows a document whose pictures come first, and one with macros',
      argument: [WORD],
      passes: [upload(letter())],
      fails: [
        letter({ 'word/vbaProject.bin': 'x' }),
        zip({ 'a.txt': 'x' }),
        letter().subarray(0, -5),
      ].map((content) => upload(content, 'a.docx', WORD)),
    },
    { argument: ['application/x-zip-compressed'], passes: [upload(zip({ 'a.txt': 'x' }))] },
    {
      argument: ['image/*'],
      passes: [upload(png(1, 1))],
      fails: [
        upload(SVG, 'a.svg', 'image/svg+xml'),
        upload(NOISE, 'a', 'image/made-up'),
        upload(PDF),
      ],
    },
    {
      argument: ['image/svg+xml'],
      passes: [SVG, `\ufeff<?xml version="1.0"?>\r\n${SVG}`].map((text) =>
        upload(text, 'a', 'image/svg+xml'),
      ),
      fails: [upload('<html></html>', 'a.svg', 'image/svg+xml')],
    },
    {
      argument: ['application/xml', 'application/json'],
      passes: [
        upload(utf16('<a/>'), 'a', 'text/xml'),
        upload('<?xml version="1.0"?><a/>', 'a.xml'),
        upload('{}', 'a.json'),
      ],
      fails: [upload('words', 'a.xml', 'text/xml'), upload(NOISE, 'a.json', 'application/json')],
    },
    {
      title: 'believes the declared type of a format without a signature',
      argument: ['application/x-sensor-log'],
      passes: [upload(NOISE, 'a', 'application/x-sensor-log')],
      fails: [upload(PROGRAM, 'a', 'application/x-sensor-log'), upload(NOISE)],
    },
  ],
  ['application/pdf', [], ['pdf'], ['*/*'], ['text/csv; charset=utf-8']],
);
describeRule(
  'VAL-FIL-005',
  'file.namePattern',
  [
    {
      argument: '^[\\w.-]+$',
      passes: named('a-1.pdf', 'a-1.pdf', 'a'.repeat(1024)),
      fails: [...named('../a.pdf', 'a b', 'a\n', 'a'.repeat(1025)), ...NO_FILES],
    },
    { argument: '^\\p{L}+$', passes: named('caf\u00e9', 'cafe\u0301') },
  ],
  ['(', '', /a/],
);
describeRule(
  'VAL-FIL-006',
  'file.maxNameLength',
  [
    {
      argument: 100,
      passes: named('a'.repeat(100)),
      fails: named('a'.repeat(101), '\u0301\u0316'.repeat(5e5)),
    },
    {
      argument: 5,
      passes: named('😀.pdf', 'e\u0301.pdf'),
      fails: [...named('ab.pdf'), ...NO_FILES],
    },
  ],
  [0, 1025, '5'],
);
describeRule('VAL-FIL-007', 'file.noNullBytes', {
  passes: [...SAVED_CSV, utf16('a\u0100'.repeat(50_000))].map((content) => upload(content)),
  fails: [
    ...[
      'a\0',
      `${'a'.repeat(200_000)}\0`,
      utf16('a\0'),
      bytes(utf16('a'), [0]),
      Buffer.from(CSV, 'utf16le'),
    ].map((content) => upload(content)),
    ...named('a\0.txt'),
    new File(['a'.repeat(65_536), '\0'], 'a.txt'),
    ...NO_FILES,
  ],
});

describe('file rules', () => {
  it('show a number of bytes in a unit that people read', () => {
    const shown = (limit) => checkRuleSync('file.maxSize', sized(1e9)[0], limit).errors[0].message;
    expect(shown(2 * 1024 * 1024)).to.equal('The value must be no larger than 2 MB.');
    expect(shown(1500)).to.contain('1500 B');
    expect(shown(0)).to.contain('0 B');
  });

  it('say so when the value is no file', () => {
    const [{ message }] = checkRuleSync('file.maxSize', NO_FILES[0], '1MB').errors;
    expect(message).to.equal('The value must be an uploaded file.');
  });
});
