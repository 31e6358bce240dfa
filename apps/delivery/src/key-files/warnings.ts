const MESSAGES = {
  blank_cells: "Rows with nothing in the keys' column were left out.",
  repeated_header: 'Rows that repeat the header were left out.',
  hidden_rows: 'Rows that are hidden or filtered out in the spreadsheet count like the others.',
  numbers: 'Keys are stored as plain numbers, so any leading zeros were lost when they were typed.',
  short_numbers: 'Keys of digits are shorter than the rest, so they may have lost leading zeros.',
  uneven_rows: 'Rows have more columns than the first, so a key may have been cut at a separator.',
  unusual_keys: 'Keys with spaces or words in them follow keys without.',
  unquoted:
    'Quotation marks around keys were removed, as in CSV. If they are part of the keys, add separator=none.',
  one_line: 'The body came as a form, all on one line. curl -d drops line breaks.',
};

export const WARNING_CODES = Object.keys(MESSAGES);

export interface Warning {
  code: keyof typeof MESSAGES;
  message: string;
  /** The first line that it is about. */
  line: number;
  count: number;
}

/** What is worth a look, but leaves no doubt about how to read the file. */
export class Warnings {
  private readonly byCode = new Map<Warning['code'], Warning>();

  add(code: Warning['code'], line: number, count = 1): void {
    const known = this.byCode.get(code);
    if (known) known.count += count;
    else this.byCode.set(code, { code, message: MESSAGES[code], line, count });
  }

  list(): Warning[] {
    return [...this.byCode.values()];
  }
}
