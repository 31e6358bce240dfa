/** A spreadsheet keeps 15 digits of a number. */
export const PRECISION = 15;

export interface NumberCell {
  kind: 'number';
  value: number;
  /** Such as `General` or `000000`. A built-in format that is neither plain nor a time has none. */
  format?: string;
  hasFormula: boolean;
}

/** Text, or what a spreadsheet holds in its place. A formula gives its last result. */
export type Cell =
  string | NumberCell | { kind: 'time' | 'boolean' | 'error' | 'uncalculated'; text: string };

export interface Row {
  /** The row's number, from 1. */
  line: number;
  /** Blank cells may be missing. */
  cells: (Cell | undefined)[];
  isHidden?: boolean;
  /** In a text file, its first cell stood in quotation marks. */
  isQuoted?: boolean;
}
