import { stringify } from 'csv-stringify/sync';
import type { ExportKeysQuery } from './key-pool.dto.js';

const KEYS_PER_CHUNK = 1024;
/** A string in a formula may have 255 UTF-16 units in Excel. No pair of them is split. */
const STRING_PARTS = /[^]{1,255}(?![\udc00-\udfff])/g;

interface Format {
  type: string;
  extension: string;
  header: string;
  lines(keys: string[]): string;
}

export const FORMATS: Record<ExportKeysQuery['format'], Format> = {
  text: {
    type: 'text/plain',
    extension: 'txt',
    header: '',
    lines: (keys) => keys.map((key) => `${key}\n`).join(''),
  },
  csv: {
    type: 'text/csv',
    extension: 'csv',
    // Without the byte order mark, Excel does not read it as UTF-8.
    header: '\ufeffkey\r\n',
    lines: (keys) =>
      stringify(
        keys.map((key) => [asTextFormula(key)]),
        { record_delimiter: 'windows' },
      ),
  },
};

export async function* chunksOf(
  keys: AsyncIterable<string>,
  format: Format,
): AsyncGenerator<string> {
  let [start, batch] = [format.header, [] as string[]];
  for await (const key of keys) {
    if (batch.push(key) < KEYS_PER_CHUNK) continue;
    yield start + format.lines(batch);
    [start, batch] = ['', []];
  }
  yield start + format.lines(batch);
}

/** A spreadsheet would take even a quoted cell for a number, a date or a formula. */
function asTextFormula(key: string): string {
  const parts = key.match(STRING_PARTS) ?? [];
  return `=${parts.map((part) => `"${part.replaceAll('"', '""')}"`).join('&')}`;
}
