import { Refusal } from '#libs/kernel';
import { MAX_KEY_LENGTH } from '../pools/limits.js';

const MAX_SHOWN = 100;
const AS_TEXT = 'Format the column as Text, and enter the keys again from their source';
const IF_KEY = 'If it is a key, add verbatim=true.';

/** Each is given the value in quotation marks, and the line. */
const MESSAGES = {
  empty: () => 'The file has no keys.',
  encoding: () =>
    'The text is not in the encoding that it was read in. Name the right one, such as encoding=gbk or encoding=utf-16le, or save the file as UTF-8.',
  quotation: () =>
    'A quotation mark opens a cell, and none closes it. If it is part of the key, add separator=none to take whole lines.',
  sheet_unclear: (names) =>
    `Several sheets have content: ${names}. Choose one with sheet=<name or number>.`,
  no_such_sheet: (name) => `The file has no sheet ${name}.`,
  column_unclear: (row) =>
    `${row} has several columns. Choose the keys' with column=<name or number>, or add separator=none if each whole line is a key.`,
  no_such_column: (name) =>
    `The file has no column ${name}. Give a heading, or a number counted from 1.`,
  header_unclear: (value, line) =>
    `${value} could be a heading or a key. Add header=${line} if the keys begin below it, or header=false if every line holds a key.`,
  no_such_header: () => 'That line is blank, so it cannot be the header.',
  uneven_row: (row) =>
    `${row} has other columns than the lines above it. Correct the line, or add separator=none if each whole line is a key.`,
  incomplete_row: (row) => `${row} lacks one of the chosen columns. Fill it in, or remove the row.`,
  rounded_number: (value) =>
    `${value} is a number whose last digits a spreadsheet has lost. ${AS_TEXT}.`,
  scientific: (value) => `${value} is a number that a spreadsheet has shortened. ${AS_TEXT}.`,
  zero_tails: (value) =>
    `${value} and every other long number here have only zeros after 15 digits, as when a spreadsheet has rounded them. ${AS_TEXT}. ${IF_KEY}`,
  lost_zeros: (value) =>
    `${value} is stored as a number and is shorter than the other keys, so it may have lost leading zeros. ${AS_TEXT}. ${IF_KEY}`,
  date: (value) => `A spreadsheet has turned this key into the date ${value}. ${AS_TEXT}.`,
  like_date: (value) =>
    `${value} looks like a date, which a spreadsheet may have made of a key. ${AS_TEXT}. ${IF_KEY}`,
  like_number: (value) =>
    `${value} looks like a key that was rewritten as a number. ${AS_TEXT}. ${IF_KEY}`,
  not_text: (value) =>
    `${value} is stored as a number, a truth value or an error, and may not be what was typed. ${AS_TEXT}.`,
  uncalculated: () =>
    'A formula has no result. Open the file in a spreadsheet and save it, or paste the values in its place.',
  quoted: (value) =>
    `${value} has quotation marks that may not be part of the key. Remove them. ${IF_KEY}`,
  not_a_key: (value) =>
    `${value} looks like a total, a note or an error. Remove the line. ${IF_KEY}`,
  hidden_character: (value) =>
    `${value} has a line break, a tab or an invisible character in it. Remove that.`,
  too_long: (value) =>
    `${value} is longer than the ${MAX_KEY_LENGTH} characters that a key may have. Put one key on each line.`,
  one_line: () =>
    'The body came as a form, all on one line. curl -d drops line breaks: use curl --data-binary @FILE. If it is one key, add verbatim=true.',
} satisfies Record<string, (value: string, line?: number) => string>;

export type Reason = keyof typeof MESSAGES | 'unreadable';

export const REASONS = [...Object.keys(MESSAGES), 'unreadable'];

/** Its message may quote a key, so only the sender is shown it. */
export class InvalidKeyFile extends Refusal {
  constructor(
    readonly reason: Reason,
    message: string,
    readonly place: { line?: number; value?: string } = {},
  ) {
    const at = place.line === undefined ? '' : `Line ${place.line}: `;
    super('invalid_key_file', at + message, { reason, ...place });
  }
}

export function shortened(text: string): string {
  return (text.length > MAX_SHOWN ? `${text.slice(0, MAX_SHOWN)}…` : text).toWellFormed();
}

export function problem(
  reason: keyof typeof MESSAGES,
  line?: number,
  text?: string,
): InvalidKeyFile {
  const value = text === undefined ? undefined : shortened(text);
  return new InvalidKeyFile(reason, MESSAGES[reason](JSON.stringify(value), line), { line, value });
}

export function unreadable(cause: string, line?: number): InvalidKeyFile {
  return new InvalidKeyFile('unreadable', `The file cannot be read: ${cause}.`, { line });
}
