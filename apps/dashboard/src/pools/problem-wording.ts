import type { Schemas } from '#libs/sdk/api-types';
import { numberText } from '../ui/formats.js';
import { translated } from '../ui/language.js';

type Problem = Schemas['KeyFileProblemView'];
/** The cause of an unreadable file is only in the API's own message. */
type Problems = Record<Exclude<Problem['reason'], 'unreadable'>, (value: string) => string>;

const AS_TEXT = 'Format the column as Text, enter the keys again from their source, and save.';
const AS_TEXT_ZH = '请把该列设为“文本”格式，从原始来源重新填入卡密并保存。';

/** The API's messages name query parameters. These name the form's controls. */
export const PROBLEMS = translated<{
  at: (line: number, text: string) => string;
  unreadable: string;
  reasons: Problems;
}>(
  {
    at: (line, text) => `Line ${numberText(line)}: ${text}`,
    unreadable: 'The file cannot be read.',
    reasons: {
      empty: () => 'There are no keys in this.',
      encoding: () => 'Some characters cannot be read. Choose the file’s encoding.',
      quotation: () =>
        'A quotation mark is never closed. If it is part of the key, take whole lines.',
      sheet_unclear: () => 'Several sheets have content. Choose the one with the keys.',
      no_such_sheet: (name) => `There is no sheet “${name}”. Choose another.`,
      column_unclear: (row) =>
        `“${row}” has several columns. Choose the one with the keys, or take whole lines.`,
      no_such_column: () => 'That column does not exist. Choose another.',
      header_unclear: (value) => `“${value}” could be a heading or a key. Choose the header.`,
      no_such_header: () => 'This line is blank, so it cannot be the header.',
      uneven_row: (row) =>
        `“${row}” has other columns than the lines above it. Correct it, or take whole lines.`,
      incomplete_row: (row) => `“${row}” lacks one of the chosen columns. Fill it in or remove it.`,
      rounded_number: (value) => `The spreadsheet has lost the last digits of ${value}. ${AS_TEXT}`,
      scientific: (value) => `A spreadsheet has shortened this key to ${value}. ${AS_TEXT}`,
      zero_tails: (value) => `${value} seems to have been rounded by a spreadsheet. ${AS_TEXT}`,
      lost_zeros: (value) => `${value} seems to have lost leading zeros. ${AS_TEXT}`,
      date: (value) => `The spreadsheet has turned this key into the date ${value}. ${AS_TEXT}`,
      like_date: (value) =>
        `A spreadsheet seems to have made the date ${value} of a key. ${AS_TEXT}`,
      like_number: (value) => `${value} seems to have been rewritten as a number. ${AS_TEXT}`,
      not_text: (value) =>
        `${value} is not stored as text, and may not be what was typed. ${AS_TEXT}`,
      uncalculated: () => 'A formula has no result. Open the file in a spreadsheet, and save it.',
      quoted: (value) =>
        `${value} has quotation marks that may not be part of the key. Remove them.`,
      not_a_key: (value) => `“${value}” looks like a total, a note or an error. Remove the line.`,
      hidden_character: (value) =>
        `“${value}” has a line break, a tab or an invisible character in it.`,
      too_long: (value) => `“${value}” is too long for a key. Put one key on each line.`,
      one_line: () => 'Everything is on one line. Put one key on each line.',
    },
  },
  {
    at: (line, text) => `第 ${numberText(line)} 行：${text}`,
    unreadable: '无法读取这个文件。',
    reasons: {
      empty: () => '其中没有卡密。',
      encoding: () => '有些字符无法识别。请选择文件的编码，中文 Windows 通常是 GBK。',
      quotation: () => '有一个引号没有闭合。如果它是卡密的一部分，请选择整行作为卡密。',
      sheet_unclear: () => '多个工作表都有内容。请选择卡密所在的工作表。',
      no_such_sheet: (name) => `没有名为“${name}”的工作表。请另选一个。`,
      column_unclear: (row) => `“${row}”有多列。请选择卡密所在的列，或选择整行作为卡密。`,
      no_such_column: () => '该列不存在。请另选一列。',
      header_unclear: (value) => `“${value}”可能是表头，也可能是卡密。请选择表头。`,
      no_such_header: () => '这一行是空行，不能作为表头。',
      uneven_row: (row) => `“${row}”的列与上面各行不一致。请修改，或选择整行作为卡密。`,
      incomplete_row: (row) => `“${row}”缺少所选的某一列。请补全或删除该行。`,
      rounded_number: (value) => `表格已丢失 ${value} 的末尾几位。${AS_TEXT_ZH}`,
      scientific: (value) => `表格已把这个卡密缩写成 ${value}。${AS_TEXT_ZH}`,
      zero_tails: (value) => `${value} 似乎已被表格四舍五入。${AS_TEXT_ZH}`,
      lost_zeros: (value) => `${value} 似乎丢失了开头的 0。${AS_TEXT_ZH}`,
      date: (value) => `表格已把这个卡密变成日期 ${value}。${AS_TEXT_ZH}`,
      like_date: (value) => `表格似乎把卡密变成了日期 ${value}。${AS_TEXT_ZH}`,
      like_number: (value) => `${value} 似乎被改写成了数字。${AS_TEXT_ZH}`,
      not_text: (value) => `${value} 不是以文本保存的，可能与原本输入的不同。${AS_TEXT_ZH}`,
      uncalculated: () => '有一个公式没有计算结果。请用表格软件打开文件并保存。',
      quoted: (value) => `${value} 带有引号，可能不是卡密的一部分。请去掉引号。`,
      not_a_key: (value) => `“${value}”看起来是合计、备注或错误值。请删除该行。`,
      hidden_character: (value) => `“${value}”中含有换行、制表符或不可见字符。`,
      too_long: (value) => `“${value}”太长，不能作为卡密。请每行只放一个卡密。`,
      one_line: () => '所有内容都在一行。请每行只放一个卡密。',
    },
  },
);
