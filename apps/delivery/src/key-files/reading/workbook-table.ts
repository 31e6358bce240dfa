import { isWorkbook, MAX_FILES, openWorkbook, openZip, type Row, type Sheet } from '#libs/tables';
import type { KeyFileOptions } from '../options.js';
import { problem, unreadable } from '../problems.js';
import type { Table } from './table.js';

export async function workbookTable(
  content: AsyncIterable<Uint8Array>,
  options: KeyFileOptions,
): Promise<Table> {
  await using opened = new AsyncDisposableStack();
  const { entries } = opened.use(await openZip(content));
  if (!isWorkbook(entries)) throw unreadable('it is a ZIP file; unpack it, and send what is in it');
  const { sheets } = opened.use(await openWorkbook(entries));
  if (sheets.length > MAX_FILES) throw unreadable(`it has more than ${MAX_FILES} sheets`);
  const filled: Sheet[] = [];
  for (const sheet of sheets) if (await hasContent(sheet)) filled.push(sheet);
  const visible = filled.filter(({ isHidden }) => !isHidden);
  const named = options.sheet === undefined ? undefined : sheetCalled(options.sheet, sheets);
  const sheet = named ?? visible[0];

  let unclear: Error | undefined;
  if (options.sheet !== undefined && !named) {
    unclear = problem('no_such_sheet', undefined, options.sheet);
  } else if (!named && visible.length > 1) {
    unclear = problem('sheet_unclear', undefined, visible.map(({ name }) => name).join(', '));
  }
  const rows = opened.use(rowsOf(sheet));
  const kept = opened.move();
  return {
    format: 'xlsx',
    sheets: filled.map(({ name }) => name),
    sheet: sheet?.name,
    problem: unclear,
    rows,
    [Symbol.asyncDispose]: () => kept.disposeAsync(),
  };
}

async function* rowsOf(sheet: Sheet | undefined): AsyncGenerator<Row[], void> {
  if (sheet) yield* sheet.rows();
}

async function hasContent(sheet: Sheet): Promise<boolean> {
  for await (const rows of sheet.rows()) if (rows.length > 0) return true;
  return false;
}

/** A name counts before a number, since a sheet may be called 2026. */
function sheetCalled(wanted: string, sheets: Sheet[]): Sheet | undefined {
  const plain = (name: string): string => name.trim().toLowerCase();
  return sheets.find(({ name }) => plain(name) === plain(wanted)) ?? sheets[Number(wanted) - 1];
}
