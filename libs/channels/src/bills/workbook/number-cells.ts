import Big from 'big.js';
import { UnreadableBill } from '../unreadable-bill.js';
import { timeOfSerial } from '../times.js';
import { type Content, DAMAGED } from '../zip-entries.js';
import { readXml } from './xml.js';

/** A spreadsheet keeps 15 digits of a number. */
const PRECISION = 15;
/** What lies beyond these decimals is left over from arithmetic in binary. */
const DECIMALS = 10;
/** Workbooks from old Macs count days from 1904. */
const DAYS_TO_1904 = 1462;
const LAST_SERIAL = 2_958_465;
const MAX_FORMATS = 100_000;
/** The formats of dates and times that need no definition, with the Chinese and the Thai ones. */
const BUILT_IN_TIMES: [first: number, last: number][] = [
  [14, 22],
  [27, 36],
  [45, 47],
  [50, 58],
  [71, 81],
];
const LITERALS = /"[^"]*"|\[[^[\]]*]|[\\_*]./g;

/** Writes a cell's number as text, given the number of the cell's style. */
export type NumberWriter = (value: number, style: number) => string;

export async function numberWriterOf(
  workbook: Content | undefined,
  styles: Content | undefined,
): Promise<NumberWriter> {
  let epoch = 0;
  await readXml(workbook, {
    open(tag, { date1904 }) {
      if (tag === 'workbookPr' && (date1904 === '1' || date1904 === 'true')) epoch = DAYS_TO_1904;
    },
  });
  const isTime = await timeStylesIn(styles);
  return (value, style) => {
    if (!isTime[style] || value < 0 || value > LAST_SERIAL) return decimal(value);
    return value < 1 ? timeOfSerial(value).slice(-8) : timeOfSerial(value + epoch);
  };
}

/** A longer number has lost digits, which scientific notation shows to whoever reads it as an id. */
function decimal(value: number): string {
  if (Math.abs(value) >= 10 ** PRECISION) return value.toExponential().toUpperCase();
  if (Number.isInteger(value)) return String(value);
  return new Big(value.toPrecision(PRECISION)).round(DECIMALS).toFixed();
}

/** Only its style tells a date from any other number. */
async function timeStylesIn(styles: Content | undefined): Promise<boolean[]> {
  const defined = new Map<number, boolean>();
  const formats: number[] = [];
  let section = '';
  await readXml(styles, {
    open(tag, { numFmtId, formatCode = '' }) {
      if (tag === 'numFmts' || tag === 'cellXfs') section = tag;
      if (section === 'numFmts' && tag === 'numFmt')
        defined.set(Number(numFmtId), /[ymdhs]/i.test(formatCode.replace(LITERALS, '')));
      if (section === 'cellXfs' && tag === 'xf') formats.push(Number(numFmtId));
      if (defined.size + formats.length > MAX_FORMATS) throw new UnreadableBill(DAMAGED);
    },
    close(tag) {
      if (tag === section) section = '';
    },
  });
  return formats.map(
    (id) => defined.get(id) ?? BUILT_IN_TIMES.some(([first, last]) => id >= first && id <= last),
  );
}
