import { ApiError } from '#libs/web';
import { inChinese } from './chinese-errors.js';
import type { Complaint, LabelOf, Part } from './complaint.js';
import { inEnglish } from './english-errors.js';
import { LANGUAGE } from './language.js';

/** A mistake that the page itself finds. `field` is a control's `name` or `field`. */
export class FieldError extends Error {
  override readonly name = 'FieldError';

  constructor(
    readonly field: string,
    message: string,
  ) {
    super(message);
  }
}

/** For refusals that name no field. */
const FIELD_BY_CODE: Record<string, string> = { refund_exceeds_payment: 'amount' };

/** The request may have been carried out, with only its reply lost. */
export function isOutcomeUnknown(error: unknown): boolean {
  return error instanceof ApiError && (error.status === 0 || error.status >= 500);
}

function fieldsOf({ code, details }: ApiError): string[] {
  const named: unknown[] = Array.isArray(details.fields)
    ? details.fields
    : [details.field ?? FIELD_BY_CODE[code]];
  return named.filter((field) => typeof field === 'string');
}

/** Gives the fields of a refusal the names that the form has for them. */
export function withFieldNames(error: unknown, nameOf: (field: string) => string): unknown {
  if (!(error instanceof ApiError)) return error;
  const named = fieldsOf(error);
  if (named.length === 0) return error;
  const { status, code, message, requestId, details } = error;
  const text = message.replace(/\w+(\.\w+)*/g, (word) =>
    named.includes(word) ? nameOf(word) : word,
  );
  const fields = named.map(nameOf);
  return new ApiError(status, code, text, requestId, { ...details, field: fields[0], fields });
}

/** An error about several fields begins a sentence with each. */
function partsOf(error: ApiError): Part[] {
  const fields = fieldsOf(error);
  const parts: Part[] = [];
  for (const sentence of error.message.split(/(?<=\.) /)) {
    const subject = fields.find((field) => sentence.startsWith(`${field} `));
    const last = parts.at(-1);
    if (last && !subject) last.sentence += ` ${sentence}`;
    else parts.push({ sentence, subject, fields });
  }
  return parts;
}

/** Rewrites an error in a form's words and the reader's language. */
export function complaintsOf(error: Error, labelOf: LabelOf = () => undefined): Complaint[] {
  if (error instanceof FieldError) return [{ field: error.field, text: error.message }];
  if (error instanceof ApiError) {
    const word = LANGUAGE === 'zh-CN' ? inChinese : inEnglish;
    return partsOf(error).map((part) => word(error, part, labelOf));
  }
  const causes = error.cause instanceof ApiError ? complaintsOf(error.cause) : [];
  const original = causes.flatMap((cause) => cause.original ?? []).join(' ');
  return [{ text: error.message, original: original || undefined }];
}

export function joined(complaints: Complaint[]): string {
  return [...new Set(complaints.map(({ text }) => text))].join(LANGUAGE === 'zh-CN' ? '' : ' ');
}

/** To throw this in a new error, give it the old one as its `cause`, which keeps the original. */
export function messageOf(error: Error): string {
  return joined(complaintsOf(error));
}
