import {
  type Content,
  HEAD_BYTES,
  isWorkbook,
  MAX_FILES,
  openWorkbook,
  openZip,
  peek,
} from '#libs/tables';
import { CHANNELS, layoutOf } from '../registry.js';
import { findDialect } from './header.js';
import type { BillLayout } from './layout.js';
import { sheetAsText } from './sheet-as-text.js';
import { UnreadableBill } from './unreadable-bill.js';

/** The bill in a ZIP file, or in a workbook, which is one. */
export async function* unzip(
  packed: AsyncIterable<Uint8Array>,
  layout: BillLayout,
): AsyncGenerator<Uint8Array> {
  await using zip = await openZip(packed);
  await using workbook = isWorkbook(zip.entries) ? await openWorkbook(zip.entries) : undefined;
  const files = workbook
    ? workbook.sheets.map((sheet) => () => sheetAsText(sheet))
    : zip.entries.map(({ content }) => content);
  const bill = await billAmong(files, layout, workbook ? 'the workbook' : 'the ZIP file');
  yield* bill();
}

/** Goes by content, since names do not survive being unpacked and packed again. */
async function billAmong(files: Content[], layout: BillLayout, holder: string): Promise<Content> {
  if (files.length > MAX_FILES)
    throw new UnreadableBill(`${holder} has more than ${MAX_FILES} files or sheets`);
  const heads = new Map<Content, Buffer>();
  for (const file of files) {
    await using content = await peek(file(), HEAD_BYTES);
    if (content.head.length > 0) heads.set(file, content.head);
  }
  const near = (to: BillLayout, mostMissing: number): Content[] =>
    [...heads].flatMap(([file, head]) =>
      (findDialect(head, to)?.missing.length ?? Infinity) <= mostMissing ? file : [],
    );
  const bills = near(layout, 0);
  if (bills.length > 1)
    throw new UnreadableBill(`${holder} holds ${bills.length} bills; send one at a time`);
  // Failing that, the file that will best show what is wrong.
  const chosen =
    bills[0] ??
    CHANNELS.flatMap((other) => near(layoutOf(other), 0))[0] ??
    near(layout, layout.required.length)[0] ??
    heads.keys().next().value;
  if (!chosen) throw new UnreadableBill(`${holder} is empty`);
  return chosen;
}
