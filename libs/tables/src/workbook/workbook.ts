import { posix } from 'node:path';
import { MAX_ZIP_ENTRIES } from '../limits.js';
import { ScratchFile } from '../scratch-file.js';
import { UnreadableTable } from '../unreadable-table.js';
import { type Content, DAMAGED, type ZipEntry } from '../zip-entries.js';
import type { Row } from './cells.js';
import { numberReaderOf } from './number-cells.js';
import { SharedStrings } from './shared-strings.js';
import { rowsOf } from './sheet.js';
import { isTrue, readXml } from './xml.js';

const OFFICE_PART = /^(xl\/|\[Content_Types]\.xml$|mimetype$|Index\/.*\.iwa$)/;
const SHEET = /^xl\/worksheets\/[^/]+\.xml$/i;
const MAX_NAME_LENGTH = 100;

export interface Sheet {
  name: string;
  isHidden: boolean;
  /** The rows that hold anything, a few at a time. Each call reads from the start. */
  rows: () => AsyncIterable<Row[]>;
}

export interface Workbook extends AsyncDisposable {
  /** In the order of their tabs. */
  sheets: Sheet[];
}

type Parts = (path: string) => Content | undefined;
type Tab = Omit<Sheet, 'rows'> & { content: Content };

export function isWorkbook(entries: ZipEntry[]): boolean {
  return entries.some(({ name }) => OFFICE_PART.test(name));
}

/** Reads an .xlsx file in bounded memory, which the libraries for it do not: they hold all its texts. */
export async function openWorkbook(entries: ZipEntry[]): Promise<Workbook> {
  const unnamed = entries
    .filter(({ name }) => SHEET.test(name))
    .map(({ name, content }) => ({ name: posix.basename(name, '.xml'), isHidden: false, content }));
  if (unnamed.length === 0) {
    const kinds = 'an office document other than .xlsx, such as .ods, .xlsb or .numbers';
    throw new UnreadableTable(`the file is ${kinds}; save it as CSV or .xlsx`);
  }
  const part: Parts = (path) => entries.find(({ name }) => name.toLowerCase() === path)?.content;
  const { tabs, isFrom1904 } = await outlineOf(part);
  const readNumber = await numberReaderOf(part('xl/styles.xml'), isFrom1904);
  const file = await ScratchFile.open();
  const strings = new SharedStrings(file);
  await strings.load(part('xl/sharedstrings.xml')).catch(async (error: unknown) => {
    await file[Symbol.asyncDispose]();
    throw error;
  });
  return {
    sheets: (tabs.length > 0 ? tabs : unnamed).map(({ content, ...tab }) => ({
      ...tab,
      rows: () => rowsOf(content, strings, readNumber),
    })),
    [Symbol.asyncDispose]: () => file[Symbol.asyncDispose](),
  };
}

async function outlineOf(part: Parts): Promise<{ tabs: Tab[]; isFrom1904: boolean }> {
  const sheets = await sheetsByRelationship(part);
  const tabs: Tab[] = [];
  let isFrom1904 = false;
  await readXml(part('xl/workbook.xml'), {
    open(tag, attributes) {
      if (tag === 'workbookPr') isFrom1904 ||= isTrue(attributes.date1904);
      if (tag !== 'sheet') return;
      const { name = '', state = 'visible' } = attributes;
      const id = Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1];
      const content = sheets.get(id);
      if (!content) return;
      sheets.delete(id);
      tabs.push({ name: name.slice(0, MAX_NAME_LENGTH), isHidden: state !== 'visible', content });
    },
  });
  return { tabs, isFrom1904 };
}

async function sheetsByRelationship(part: Parts): Promise<Map<string | undefined, Content>> {
  const sheets = new Map<string | undefined, Content>();
  await readXml(part('xl/_rels/workbook.xml.rels'), {
    open(_, { Id: id, Type: type = '', Target: target = '' }) {
      if (!type.endsWith('/worksheet')) return;
      const content = part(posix.resolve('/xl', target).slice(1).toLowerCase());
      if (!content || sheets.size === MAX_ZIP_ENTRIES) throw new UnreadableTable(DAMAGED);
      sheets.set(id, content);
    },
  });
  return sheets;
}
