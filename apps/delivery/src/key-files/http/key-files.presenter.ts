import type { ImportResult } from '../../pools/key-imports.js';
import { type InvalidKeyFile, shortened } from '../problems.js';
import type { KeyFile } from '../reading/key-file.js';
import type { KeyFilePreviewView, KeyImportView } from './key-files.dto.js';

const ROWS_BELOW_HEADER = 8;
const SHOWN_COLUMNS = 50;

export function presentImport(
  file: KeyFile,
  counts: ImportResult,
): Pick<KeyImportView, keyof KeyImportView> {
  return {
    added: counts.added,
    duplicates: counts.duplicates,
    duplicate_samples: counts.duplicateSamples,
    format: file.table.format,
    sheet: file.table.sheet ?? null,
    header_line: file.header?.line ?? null,
    key_columns: file.columns.map((at) => at + 1),
    warnings: file.warnings.list(),
  };
}

export function presentPreview(
  file: KeyFile,
  outcome: ImportResult | InvalidKeyFile,
): KeyFilePreviewView {
  const { table, header, firstRows } = file;
  const isRefused = outcome instanceof Error;
  const above = header ? firstRows.indexOf(header) + 1 : 0;
  const rows = firstRows.slice(0, above + ROWS_BELOW_HEADER);
  const width = Math.min(SHOWN_COLUMNS, Math.max(0, ...firstRows.map(({ texts }) => texts.length)));
  return {
    ...presentImport(file, isRefused ? { added: 0, duplicates: 0, duplicateSamples: [] } : outcome),
    problem: isRefused
      ? { reason: outcome.reason, message: outcome.message, ...outcome.place }
      : undefined,
    encoding: table.encoding ?? null,
    separator: table.separator ?? null,
    sheets: table.sheets,
    columns: Array.from({ length: width }, (_, at) => ({
      number: at + 1,
      name: shortened(header?.texts[at] ?? '') || null,
    })),
    rows: rows.map(({ line, texts }) => ({ line, cells: texts.slice(0, width).map(shortened) })),
    first_keys: file.firstKeys,
  };
}
