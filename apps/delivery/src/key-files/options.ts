export const DELIMITERS = { tab: '\t', comma: ',', semicolon: ';', pipe: '|', none: undefined };

export type Separator = keyof typeof DELIMITERS;

export const ENCODINGS = [
  'utf-8',
  'utf-16le',
  'utf-16be',
  'gbk',
  'gb18030',
  'big5',
  'shift_jis',
  'euc-kr',
  'windows-874',
  'windows-1252',
] as const;

/** What is left out is taken from the file, if the file leaves no doubt. */
export interface KeyFileOptions {
  /** A number from 1, or a heading; or several of them, with commas between. */
  column?: string;
  /** Whether there is one, or its line. */
  header?: boolean | number;
  /** A name, or a number from 1. */
  sheet?: string;
  separator?: Separator;
  encoding?: string;
  /** Takes text that looks like a total, a note or a spreadsheet's damage as a key. */
  verbatim?: boolean;
}
