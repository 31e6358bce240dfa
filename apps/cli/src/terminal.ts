/** Escape sequences start with one of the first kind; the others can reorder or break a line. */
const UNPRINTABLE = /[\p{Cc}\p{Bidi_Control}\p{Zl}\p{Zp}]/gu;

/** What must not reach a log through an error: keys, tokens and the query of a link. */
const SECRETS = [
  /\b(sk_test_|sk_liv_|whsec_|rcsec_|adm_)\w{16,}/g,
  /(#)(?:pi|m)_[\w.-]+/g,
  /(_secret_)[\w-]{16,}/g,
  /(\b(?:token|sig)=)[^\s&'"]+/g,
  /(^|[\s'"=])[\w+/-]{43}=/g,
  /(--[\w-]*(?:key|token|secret)=)[^\s'"]+/g,
];

/** One line that cannot drive a terminal, from text that someone else chose. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (character) => (/\s/.test(character) ? ' ' : '\uFFFD'));
}

/** Safe to print, and still the exact value to a parser. */
export function printJson(value: object): void {
  const escape = (character: string): string =>
    `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  console.log(JSON.stringify(value).replace(UNPRINTABLE, escape));
}

/** An error may quote an argument, and an argument may be a secret typed in the wrong place. */
export function safeMessage(message: string): string {
  const masked = SECRETS.reduce((text, secret) => text.replace(secret, '$1…'), message);
  return masked.split('\n').map(printable).join('\n');
}

export function warn(message: string): void {
  console.error(safeMessage(message));
}

/** Rows with their columns aligned. */
export function table(rows: string[][], indent = ''): string {
  const cells = rows.map((row) => row.map(printable));
  const widthOf = (column: number): number =>
    cells.reduce((widest, row) => Math.max(widest, row[column]?.length ?? 0), 0);
  const widths = cells[0]?.map((_, column) => widthOf(column)) ?? [];
  return cells
    .map((row) => row.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join('  '))
    .map((line) => (indent + line).trimEnd())
    .join('\n');
}

/** For a command that the reader may paste. */
export function shellQuote(text: string): string {
  return /^[\w./:@+-]+$/.test(text) ? text : `'${printable(text).replaceAll("'", "'\\''")}'`;
}
