import { UnreadableBill } from '../unreadable-bill.js';
import { temporaryFile } from '../temporary-file.js';
import type { Content, ZipEntry } from '../zip-entries.js';
import { numberWriterOf } from './number-cells.js';
import { SharedStrings } from './shared-strings.js';
import { sheetAsText } from './sheet.js';

const OFFICE_PART = /^(xl\/|\[Content_Types]\.xml$|mimetype$|Index\/.*\.iwa$)/;
const SHEET = /^xl\/worksheets\/[^/]+\.xml$/i;

export interface Workbook extends AsyncDisposable {
  /** Each as text. */
  sheets: Content[];
}

export function isWorkbook(entries: ZipEntry[]): boolean {
  return entries.some(({ name }) => OFFICE_PART.test(name));
}

/** Reads an .xlsx file in bounded memory, which the libraries for it do not: they hold all its texts. */
export async function openWorkbook(entries: ZipEntry[]): Promise<Workbook> {
  const sheets = entries.filter(({ name }) => SHEET.test(name));
  if (sheets.length === 0) {
    const kinds = 'an office document other than .xlsx, such as .ods, .xlsb or .numbers';
    throw new UnreadableBill(`the file is ${kinds}; save it as CSV or .xlsx`);
  }
  const part = (path: string): Content | undefined =>
    entries.find(({ name }) => name.toLowerCase() === path)?.content;
  const writeNumber = await numberWriterOf(part('xl/workbook.xml'), part('xl/styles.xml'));
  const file = await temporaryFile();
  const strings = new SharedStrings(file);
  await strings.load(part('xl/sharedstrings.xml')).catch(async (error: unknown) => {
    await file.close();
    throw error;
  });
  return {
    sheets: sheets.map(
      ({ content }) =>
        () =>
          sheetAsText(content, strings, writeNumber),
    ),
    [Symbol.asyncDispose]: () => file.close(),
  };
}
