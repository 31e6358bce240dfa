import { isFilename, isHttpUrl } from '#libs/runtime/http';
import { parseDateTime } from './datetime.js';
import { type Fields, type FilePart, isAttachmentField, MAX_ATTACHMENTS, quoted } from './form.js';
import { type FieldName, fieldNamed, PHYSICAL_COUNTRY, RULES } from './report-fields.js';

/** Paymentwall's Node client parses each chunk of a reply on its own, so a reply stays small. */
const MAX_NAMES_IN_NOTICE = 5;

export type Values = Partial<Record<FieldName, string>>;

export interface CheckedReport {
  /** The valid ones. */
  values: Values;
  attachmentUrls: string[];
  /** Any of these refuses the report. */
  problems: string[];
  /** What the sender should know of a report that is kept. */
  notices: string[];
}

/** Finds every problem, not just the first. An empty value counts as not sent. */
export function checkReport(
  fields: Fields,
  files: (FilePart & { size: number })[],
  livemode: boolean,
): CheckedReport {
  const report: CheckedReport = { values: {}, attachmentUrls: [], problems: [], notices: [] };
  for (const [name, rule] of RULES) {
    const sent = fields.filter(([key]) => fieldNamed(key) === name).map(([, text]) => text.trim());
    const isCode = name === 'shipping_address[country]' && report.values.type === 'physical';
    const { expected, read } = isCode ? PHYSICAL_COUNTRY : rule;
    const [text, other] = new Set(sent.filter(Boolean));
    const refuse = (problem: string): void => void report.problems.push(`${name} ${problem}.`);

    if (text === undefined) {
      // In a multipart form PHP writes `false` as nothing.
      if (name === 'refundable' && sent.length > 0) report.values[name] = 'false';
      else if (rule.required === true) refuse(`is required and must be ${expected}`);
      // `type` and `status` come before the fields that depend on them.
      else if (rule.required?.holds(report.values)) refuse(`is required ${rule.required.when}`);
    } else if (other !== undefined) refuse('was sent twice, with different values');
    else if (text.includes('\uFFFD')) refuse('is not valid UTF-8');
    else {
      const value = read(text);
      if (value === undefined) refuse(`must be ${expected}`);
      else report.values[name] = value;
      if (name.endsWith('_datetime') && parseDateTime(text)?.hadZone === false) {
        report.notices.push(`${name} has no offset, so it is read as UTC.`);
      }
    }
  }
  checkMode(report, livemode);
  checkAttachmentTexts(report, fields);
  report.problems.push(...files.flatMap(problemsOfFile));
  noteUnknownFields(report, fields);
  return report;
}

function checkMode({ values, problems }: CheckedReport, livemode: boolean): void {
  if (values.is_test !== String(livemode)) return;
  problems.push(
    `is_test must be ${livemode ? '0 with a live' : '1 with a test'} key, or left out.`,
  );
}

function checkAttachmentTexts(report: CheckedReport, fields: Fields): void {
  const texts = fields
    .filter(([name]) => isAttachmentField(name))
    .map(([, text]) => text.trim())
    .filter((text) => text !== '' && text !== 'null');
  report.attachmentUrls = texts.filter(isHttpUrl);
  if (report.attachmentUrls.length > MAX_ATTACHMENTS) {
    report.problems.push(`attachments must have at most ${MAX_ATTACHMENTS} URLs.`);
  }
  // The PHP library sends the sample's `@/path` as it is. Refusing would lose the whole report.
  const others = texts.filter((text): boolean => !isHttpUrl(text));
  if (others.length === 0) return;
  report.notices.push(
    `attachments had text in place of a file, which is not kept: ${listed(others)}. Send files as multipart/form-data.`,
  );
}

function problemsOfFile({ field, filename, size }: FilePart & { size: number }): string[] {
  const file = `The file ${quoted(filename)}`;
  if (!isAttachmentField(field))
    return [`${file} must be in attachments, not in ${quoted(field)}.`];
  if (size === 0) return [`${file} is empty.`];
  return isFilename(filename)
    ? []
    : [`${file} needs a name of at most 255 bytes with no control characters.`];
}

function noteUnknownFields({ notices }: CheckedReport, fields: Fields): void {
  const unknown = fields
    .map(([name]) => name.trim())
    .filter((name) => name !== '' && !fieldNamed(name) && !isAttachmentField(name));
  if (unknown.length > 0) notices.push(`Unknown fields are not kept: ${listed(unknown)}.`);
}

function listed(texts: string[]): string {
  const more = texts.length - MAX_NAMES_IN_NOTICE;
  const shown = texts.slice(0, MAX_NAMES_IN_NOTICE).map(quoted).join(', ');
  return more > 0 ? `${shown} and ${more} more` : shown;
}
