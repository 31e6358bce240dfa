import { writeFile } from 'node:fs/promises';
import { CHANNELS, layoutOf } from '../registry.js';
import { findDialect } from './header.js';
import type { BillLayout } from './layout.js';
import { UnreadableBill } from './unreadable-bill.js';
import { HEAD_BYTES, MAX_FILES } from './limits.js';
import { peek } from './peek.js';
import { temporaryFile } from './temporary-file.js';
import { isWorkbook, openWorkbook } from './workbook/workbook.js';
import { type Content, DAMAGED, zipEntries } from './zip-entries.js';

/** The bill in a ZIP file, or in a workbook, which is one. Its directory is at its end, so it goes to a file first. */
export async function* unzip(
  packed: AsyncIterable<Uint8Array>,
  layout: BillLayout,
): AsyncGenerator<Uint8Array> {
  await using file = await temporaryFile();
  await writeFile(file, packed);
  try {
    const entries = await zipEntries(file);
    await using workbook = isWorkbook(entries) ? await openWorkbook(entries) : undefined;
    const bill = workbook
      ? await billAmong(workbook.sheets, layout, 'the workbook')
      : await billAmong(
          entries.map(({ content }) => content),
          layout,
          'the ZIP file',
        );
    yield* bill();
  } catch (error) {
    const isOurs = error instanceof UnreadableBill || (error as NodeJS.ErrnoException).syscall;
    throw isOurs ? error : new UnreadableBill(DAMAGED);
  }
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
