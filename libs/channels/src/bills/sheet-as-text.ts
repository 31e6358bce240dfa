import Big from 'big.js';
import { BOMB, type Cell, MAX_TABLE_BYTES, PRECISION, type Sheet } from '#libs/tables';
import { UnreadableBill } from './unreadable-bill.js';

/** What lies beyond these decimals is left over from arithmetic in binary. */
const DECIMALS = 10;

/** A sheet as tab-separated UTF-8, to be read like any other bill. A line's number is its row's. */
export async function* sheetAsText(sheet: Sheet): AsyncGenerator<Uint8Array> {
  let [size, lineCount, width] = [0, 0, 0];
  for await (const rows of sheet.rows()) {
    let lines = '';
    for (const { line, cells } of rows) {
      const texts = cells.map(fieldOf);
      // Blank cells at a row's end are not stored, and the row is not cut short for that.
      texts.length = width = Math.max(width, texts.length);
      lines += `${'\n'.repeat(line - lineCount - 1)}${texts.join('\t')}\n`;
      lineCount = line;
    }
    const text = Buffer.from(lines);
    size += text.length;
    if (size > MAX_TABLE_BYTES) throw new UnreadableBill(BOMB);
    yield text;
  }
}

function fieldOf(cell: Cell = ''): string {
  if (typeof cell !== 'string') return cell.kind === 'number' ? decimal(cell.value) : cell.text;
  const text = cell.replace(/[\t\r\n]/g, ' ');
  return text.startsWith('"') ? `"${text.replaceAll('"', '""')}"` : text;
}

/** A longer number has lost digits, which scientific notation shows to whoever reads it as an id. */
function decimal(value: number): string {
  if (Math.abs(value) >= 10 ** PRECISION) return value.toExponential().toUpperCase();
  if (Number.isInteger(value)) return String(value);
  return new Big(value.toPrecision(PRECISION)).round(DECIMALS).toFixed();
}
