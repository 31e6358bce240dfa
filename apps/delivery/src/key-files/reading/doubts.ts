const MONTH = '(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)';
const YEAR = '(19|20)\\d\\d';
const DAY = '([0-2]?\\d|3[01])';
const DATES = [
  `${YEAR}[-/.]${DAY}[-/.]${DAY}`,
  `${DAY}[-/.]${DAY}[-/.]${YEAR}`,
  `${DAY}/${DAY}/\\d\\d`,
  `${DAY}[- ]${MONTH}([- ](19|20)?\\d\\d)?`,
  `${MONTH}-\\d\\d`,
  `(${YEAR}年)?${DAY}月(${DAY}日)?`,
];
const DATE = new RegExp(`^(${DATES.join('|')})([ T]\\d\\d?:\\d\\d.*)?$`, 'i');
const SCIENTIFIC = /^\d([.,]\d+)?e\+\d+$|^\d[.,]\d+e\d\d$/i;
/** As a program writes a key that it has read as a floating-point number, or a spreadsheet a large one. */
const DECORATED_NUMBER = /^\d+\.0+$|^\d{1,3}(,\d{3}){2,}$/;
/** With the apostrophe that makes a spreadsheet keep digits as text. */
const QUOTED = /^'\d+$|^'.*'$|^[“‘].*[”’]$/;
const TOTAL =
  /^((grand |sub)?totals?|sum|count)(\s*[:：(].*|\s.*)?$|^(合计|总计|总数|小计|共计?\s*\d)/i;
const NOTE =
  /^(#|\/\/)\s|^[-=_*#~]{3,}$|^```|^(exported|generated|printed|end of|page \d)\b.*\s|^(导出|制表)/i;
const ERROR =
  /^#(N\/A|(REF|VALUE|NUM|NULL|SPILL|DIV\/0)!|NAME\?)$|^(NaN|NULL|null|None|undefined|N\/A)$/;
const ACCOUNT = /[^\s-]----[^\s-]/;
const MAX_PROSE_LENGTH = 200;

export type Doubt = 'scientific' | 'like_date' | 'like_number' | 'quoted' | 'not_a_key';

/** Why this text is more likely a spreadsheet's damage or a remark than a key, if it is. */
export function doubtAbout(text: string): Doubt | undefined {
  if (SCIENTIFIC.test(text)) return 'scientific';
  if (DATE.test(text)) return 'like_date';
  if (DECORATED_NUMBER.test(text)) return 'like_number';
  if (QUOTED.test(text)) return 'quoted';
  return isTotal(text) || NOTE.test(text) || ERROR.test(text) ? 'not_a_key' : undefined;
}

export function isTotal(text: string): boolean {
  return TOTAL.test(text);
}

/** Whether it could be a title or a remark: it has words with spaces between, or is not Latin. */
export function isProse(text: string): boolean {
  if (text.length > MAX_PROSE_LENGTH || ACCOUNT.test(text)) return false;
  return /[a-z]{2}.*\s|\s.*[a-z]{2}|[^ -~]/i.test(text);
}
