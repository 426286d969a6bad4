import { CHUNK, type Content } from './content.js';

const OPEN_XML = 'application/vnd.openxmlformats-officedocument';
const KINDS = [
  {
    entry: 'word/document.xml',
    plain: `${OPEN_XML}.wordprocessingml.document`,
    withMacros: 'application/vnd.ms-word.document.macroenabled.12',
  },
  {
    entry: 'xl/workbook.xml',
    plain: `${OPEN_XML}.spreadsheetml.sheet`,
    withMacros: 'application/vnd.ms-excel.sheet.macroenabled.12',
  },
  {
    entry: 'ppt/presentation.xml',
    plain: `${OPEN_XML}.presentationml.presentation`,
    withMacros: 'application/vnd.ms-powerpoint.presentation.macroenabled.12',
  },
];
const END_RECORD = { mark: 'PK\x05\x06', length: 22 };
const LONGEST_DIRECTORY = 1024 * 1024;

/**
 * Knows an Office document by the directory at the end of its ZIP. LibreOffice and Google Docs put
 * the entry that names the type after the pictures, far past the header.
 */
export async function officeTypeOf({ size, read }: Content): Promise<string | undefined> {
  const tail = await read(Math.max(0, size - CHUNK), CHUNK);
  const at = tail.lastIndexOf(END_RECORD.mark);
  if (at === -1 || at + END_RECORD.length > tail.length) return undefined;
  const length = tail.readUInt32LE(at + 12);
  if (length > LONGEST_DIRECTORY) return undefined;
  const names = namesIn(await read(tail.readUInt32LE(at + 16), length));
  const kind = KINDS.find(({ entry }) => names.includes(entry));
  if (kind === undefined || !names.includes('[Content_Types].xml')) return undefined;
  return names.some((name) => name.endsWith('/vbaProject.bin')) ? kind.withMacros : kind.plain;
}

function namesIn(directory: Buffer): string[] {
  const names: string[] = [];
  for (let at = 0; at + 46 <= directory.length;) {
    const nameEnd = at + 46 + directory.readUInt16LE(at + 28);
    names.push(directory.toString('latin1', at + 46, nameEnd));
    at = nameEnd + directory.readUInt16LE(at + 30) + directory.readUInt16LE(at + 32);
  }
  return names;
}
