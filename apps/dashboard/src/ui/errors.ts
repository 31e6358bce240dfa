import { ApiError } from '#libs/web';
import { words } from './words.js';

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

/** One thing that is wrong, and the field that it is about. */
export interface Complaint {
  field?: string;
  text: string;
}

/** In place of messages that are written for programmers. */
const BY_CODE: Record<string, string> = {
  duplicate_idempotency:
    'Your earlier try went through, although its answer was lost. Nothing more was done. Close this form to see the result.',
};

/** For fields that no single control stands for. */
const NAMES: Record<string, string> = {
  'pricing.one_time': 'The offers that are paid once',
  'pricing.subscription': 'The plans',
};

/** For refusals that name no field. */
const FIELD_BY_CODE: Record<string, string> = { refund_exceeds_payment: 'amount' };

const PHRASES: [RegExp, string][] = [
  [/\bmust be a list of up to (\d+) objects/, 'can have at most $1 entries'],
  [/, since qr_mode is static/, ', because the service has a static QR code'],
  [/\ba string of ((?:1|up) to \d+ characters)/, '$1 long'],
  [/\bstrings of\b/, 'entries of'],
  [
    /\ban http or https URL of at most \d+ characters(, or "\w+")?/,
    'a web address that starts with https:// or http://',
  ],
  [/\ban ISO 4217 currency code/, 'a currency code'],
  [/ to POST \/v1\/goods, or give goods\.source_url/, ' again'],
  [/ with POST \/v1\/channels/, ' under Channels'],
];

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

function lastPartInWords(field: string): string {
  return words(field.split('.').findLast((part) => !/^(\d+|value)$/.test(part)) ?? field);
}

/** Rewrites an error in a form's words. `labelOf` gives the form's label for a field of the API. */
export function complaintsOf(
  error: Error,
  labelOf: (field: string) => string | undefined = () => undefined,
): Complaint[] {
  if (error instanceof FieldError) return [{ field: error.field, text: error.message }];
  if (!(error instanceof ApiError)) return [{ text: error.message }];
  const known = BY_CODE[error.code];
  if (known) return [{ text: known }];
  const fields = fieldsOf(error);
  const subjectOf = (text: string): string | undefined =>
    fields.find((field) => text.startsWith(`${field} `));

  // An error about several fields begins a sentence with each.
  const parts: string[] = [];
  for (const sentence of error.message.split(/(?<=\.) /)) {
    parts.push(parts.length === 0 || subjectOf(sentence) ? sentence : `${parts.pop()} ${sentence}`);
  }
  return parts.map((part) => {
    const subject = subjectOf(part);
    const rest = PHRASES.reduce(
      (text, [phrase, plain]) => text.replace(phrase, plain),
      part.slice(subject?.length),
    ).replace(/\b[a-z]+(?:[._][a-z\d]+)+\b/g, (name) =>
      fields.includes(name) || name.includes('_') ? (labelOf(name) ?? name) : name,
    );
    const label = subject ? (labelOf(subject) ?? NAMES[subject] ?? lastPartInWords(subject)) : '';
    return { field: subject ?? fields[0], text: label + rest };
  });
}

export function messageOf(error: Error): string {
  return complaintsOf(error)
    .map(({ text }) => text)
    .join(' ');
}
