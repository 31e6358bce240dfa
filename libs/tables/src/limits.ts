/** Of the file as sent, and again of its text once unpacked. */
export const MAX_TABLE_BYTES = 1024 ** 3;
export const MAX_LINES = 2_000_000;
export const MAX_ROW_LENGTH = 64 * 1024;
/** The header has to be within this much of the file's start. */
export const HEAD_BYTES = 64 * 1024;
/** A workbook has several for each sheet. */
export const MAX_ZIP_ENTRIES = 1000;
/** The files of a ZIP, or the sheets of a workbook, among which a table is looked for. */
export const MAX_FILES = 50;

const MAX_EXPANSION = 200;
const HARMLESS_BYTES = 16 * 1024 ** 2;

/** Ids, times and keys keep a real table from packing nearly so well. */
export function isZipBomb(packedBytes: number, unpackedBytes: number): boolean {
  const allowed = Math.max(HARMLESS_BYTES, packedBytes * MAX_EXPANSION);
  return unpackedBytes > Math.min(allowed, MAX_TABLE_BYTES);
}

export const BOMB = `it unpacks to more than 1 GiB, or to more than ${MAX_EXPANSION} times its size`;
