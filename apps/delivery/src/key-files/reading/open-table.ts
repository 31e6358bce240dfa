import { foreignFormatOf, HEAD_BYTES, isZip, peek } from '#libs/tables';
import type { KeyFileOptions } from '../options.js';
import { unreadable } from '../problems.js';
import type { Table } from './table.js';
import { textTable } from './text-table.js';
import { workbookTable } from './workbook-table.js';

/** Goes by content, since clients send any content type. The caller closes `content`. */
export async function openTable(
  content: AsyncIterable<Uint8Array>,
  options: KeyFileOptions,
): Promise<Table> {
  const { head, all } = await peek(content, HEAD_BYTES);
  if (isZip(head)) return workbookTable(all, options);
  if (head.toString('hex', 0, 2) === '1f8b') throw unreadable('it is a gzip file; unpack it first');
  const format = foreignFormatOf(head, 'copy the keys into a text file, one on each line');
  // Keys may themselves be JSON or markup.
  const isTakenAsLines = options.verbatim && /^\uFEFF?\s*[<{[]/.test(head.toString());
  if (format && !isTakenAsLines) throw unreadable(`it is ${format}`);
  return textTable(head, all, options);
}
