import { DAY_MS, SECOND_MS } from '#libs/kernel';
import { UnreadableTable } from '../unreadable-table.js';
import { type Content, DAMAGED } from '../zip-entries.js';
import type { Cell } from './cells.js';
import { readXml } from './xml.js';

const SERIAL_OF_1970 = 25_569;
/** Workbooks from old Macs count days from 1904. */
const DAYS_TO_1904 = 1462;
const LAST_SERIAL = 2_958_465;
const MAX_FORMATS = 100_000;
const MAX_FORMAT_LENGTH = 1024;
const BUILT_IN_PLAIN: Record<number, string> = { 0: 'General', 1: '0', 49: '@' };
/** The formats of dates and times that need no definition, with the Chinese and the Thai ones. */
const BUILT_IN_TIMES: [first: number, last: number][] = [
  [14, 22],
  [27, 36],
  [45, 47],
  [50, 58],
  [71, 81],
];
const LITERALS = /"[^"]*"|\[[^[\]]*]|[\\_*]./g;

interface Style {
  format?: string;
  isTime: boolean;
}

const GENERAL: Style = { format: 'General', isTime: false };

/** Makes the cell for a number, given the number of the cell's style. */
export type NumberReader = (value: number, style: number, hasFormula: boolean) => Cell;

/** A spreadsheet's count of days as YYYY-MM-DD HH:MM:SS. */
export function timeOfSerial(serial: number): string {
  const time = Math.round(((serial - SERIAL_OF_1970) * DAY_MS) / SECOND_MS) * SECOND_MS;
  return new Date(time).toISOString().slice(0, 19).replace('T', ' ');
}

export async function numberReaderOf(
  stylesPart: Content | undefined,
  isFrom1904: boolean,
): Promise<NumberReader> {
  const styles = await stylesIn(stylesPart);
  const epoch = isFrom1904 ? DAYS_TO_1904 : 0;
  return (value, style, hasFormula) => {
    const { format, isTime } = styles[style] ?? GENERAL;
    if (!isTime || value < 0 || value > LAST_SERIAL)
      return { kind: 'number', value, format, hasFormula };
    const text = value < 1 ? timeOfSerial(value).slice(-8) : timeOfSerial(value + epoch);
    return { kind: 'time', text };
  };
}

/** Only its style tells a date from any other number. */
async function stylesIn(part: Content | undefined): Promise<Style[]> {
  const defined = new Map<number, Style>();
  const formats: number[] = [];
  let section = '';
  await readXml(part, {
    open(tag, { numFmtId = '0', formatCode: format = '' }) {
      if (tag === 'numFmts' || tag === 'cellXfs') section = tag;
      if (section === 'numFmts' && tag === 'numFmt') {
        if (format.length > MAX_FORMAT_LENGTH) throw new UnreadableTable(DAMAGED);
        const isTime = /[ymdhs]/i.test(format.replace(LITERALS, ''));
        defined.set(Number(numFmtId), { format, isTime });
      }
      if (section === 'cellXfs' && tag === 'xf') formats.push(Number(numFmtId));
      if (defined.size + formats.length > MAX_FORMATS) throw new UnreadableTable(DAMAGED);
    },
    close(tag) {
      if (tag === section) section = '';
    },
  });
  return formats.map(
    (id) =>
      defined.get(id) ?? {
        format: BUILT_IN_PLAIN[id],
        isTime: BUILT_IN_TIMES.some(([first, last]) => id >= first && id <= last),
      },
  );
}
