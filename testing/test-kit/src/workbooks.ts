import { zipSync } from 'fflate';

/** Text, a number, or a cell's own attributes and content. */
export type Cell = string | number | undefined | { attributes?: string; xml: string };

/** Its style is the built-in `m/d/yy h:mm`. */
export const dated = (serial: number): Cell => ({ attributes: 's="1"', xml: `<v>${serial}</v>` });

const STYLES = `<styleSheet>
  <numFmts><numFmt numFmtId="164" formatCode="[Red]0.00\\ &quot;yuan&quot;"/><numFmt numFmtId="165" formatCode="hh:mm"/></numFmts>
  <cellStyleXfs><xf numFmtId="22"/></cellStyleXfs>
  <cellXfs><xf numFmtId="0"/><xf numFmtId="22"/><xf numFmtId="164"/><xf numFmtId="165"/></cellXfs>
</styleSheet>`;

/** The parts of an .xlsx file that hold data, with the texts shared and last, as Excel has them. */
export function workbookParts(sheets: Cell[][][], { date1904 = false } = {}) {
  const strings = new Map<string, number>();
  function cellXml(cell: Cell, place: string) {
    if (cell === undefined || cell === '') return '';
    if (typeof cell === 'number') return `<c r="${place}"><v>${cell.toPrecision(17)}</v></c>`;
    if (typeof cell === 'object') return `<c r="${place}" ${cell.attributes ?? ''}>${cell.xml}</c>`;
    if (!strings.has(cell)) strings.set(cell, strings.size);
    return `<c r="${place}" t="s"><v>${strings.get(cell)}</v></c>`;
  }
  const columnName = (at: number) => (at < 26 ? '' : 'A') + String.fromCharCode(65 + (at % 26));
  const parts: Record<string, string> = {
    'xl/workbook.xml': `<workbook><workbookPr date1904="${Number(date1904)}"/></workbook>`,
    'xl/styles.xml': STYLES,
  };
  for (const [number, rows] of sheets.entries()) {
    const xml = rows.map((cells, at) => {
      const inner = cells.map((cell, column) => cellXml(cell, columnName(column) + (at + 1)));
      return cells.length === 0 ? '' : `<row r="${at + 1}">${inner.join('')}</row>`;
    });
    parts[`xl/worksheets/sheet${number + 1}.xml`] =
      `<worksheet><sheetData>${xml.join('')}</sheetData></worksheet>`;
  }
  const items = [...strings.keys()].map((text) =>
    text.replaceAll('&', '&amp;').replaceAll('\t', '_x0009_'),
  );
  parts['xl/sharedStrings.xml'] =
    `<sst>${items.map((text) => `<si><t>${text}</t></si>`).join('')}</sst>`;
  return parts;
}

export function zipped(parts: Record<string, string>) {
  const files = Object.entries(parts).map(([name, xml]) => [name, Buffer.from(xml)]);
  return Buffer.from(zipSync(Object.fromEntries(files), { mtime: '2026-05-28T00:00:00' }));
}

export const workbook = (...sheets: Cell[][][]) => zipped(workbookParts(sheets));

/** The cells of a CSV file without quotation marks, as a spreadsheet takes them. */
export function opened(csv: string, daysBefore = 0): Cell[][] {
  const typed = (text: string): Cell => {
    if (/^-?[\d.]+$/.test(text)) return Number(text);
    if (!/^\d{4}-\d\d-\d\d /.test(text)) return text;
    return dated(Date.parse(`${text}Z`) / 86_400_000 + 25_569 - daysBefore);
  };
  return csv.split('\r\n').map((line) => line.split(',').map(typed));
}
