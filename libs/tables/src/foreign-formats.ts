const SAVE = 'open it in a spreadsheet, and save it as .xlsx or CSV';
/** A workbook with a password is kept in the container of .xls, under this name in UTF-16. */
const ENCRYPTED = /^\xD0\xCF.\xE0.*E\0n\0c\0r\0y\0p\0t\0e\0d\0P\0a\0c\0k/s;

/** Each completes "The file is …", and `instead` says how to get a table. The first match counts. */
const formats = (instead: string): [start: RegExp, format: string][] => [
  [ENCRYPTED, 'a workbook with a password; save a copy without one'],
  [/^\xD0\xCF.\xE0/, `an old Excel workbook (.xls), or one with a password; ${SAVE}`],
  [/^%PDF/, `a PDF; ${instead}`],
  [/^(\x89PNG|\xFF\xD8\xFF)/, `a picture; ${instead}`],
  [/^\{\\rtf/, 'rich text; save it as plain text'],
  [/^(Rar!|7z\xBC\xAF)/, 'a RAR or 7z archive; unpack it first'],
  // eslint-disable-next-line no-control-regex -- These formats begin with control bytes.
  [/^(PK\x03\x04|\x1F\x8B)/, 'a workbook or an archive inside an archive; unpack it first'],
  [/^(\xFF\xFE\0\0|\0\0\xFE\xFF)/, 'UTF-32; save it as UTF-8'],
  [
    /^(\xEF\xBB\xBF)?\s*(?=<|MIME-Version).*<(ss:)?table[\s>]/is,
    `a table in HTML or XML, which some banks name .xls; ${SAVE}`,
  ],
  // A key may begin with a bracket too, as a GUID does.
  [
    /^(\xEF\xBB\xBF)?\s*(<[?!]|<[\w:]+[ >].*<\/|[{[]\s*["{[\]}\r\n]|\[[\d\s]+,)/s,
    'HTML, XML or JSON; send the CSV or .xlsx',
  ],
];

/** What a file is and what to do with it, if its first bytes show a format that cannot be read. */
export function foreignFormatOf(head: Buffer, instead: string): string | undefined {
  const start = head.toString('latin1');
  return formats(instead).find(([pattern]) => pattern.test(start))?.[1];
}
