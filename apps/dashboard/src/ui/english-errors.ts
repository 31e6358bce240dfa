import type { ApiError } from '#libs/web';
import type { Complaint, LabelOf, Part } from './complaint.js';

/** In place of messages that are written for programmers. */
const BY_CODE: Record<string, string> = {
  storage_quota_exceeded:
    'This does not fit in your storage quota. Delete goods, images or key pools in either mode, or ask the operator for more. Settings shows what is stored.',
  duplicate_idempotency:
    'Your earlier try went through, although its answer was lost. Nothing more was done. Close this form to see the result.',
};

/** For fields that no single control stands for. */
const NAMES: Record<string, string> = {
  'pricing.one_time': 'The offers that are paid once',
  'pricing.subscription': 'The plans',
};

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

function lastPartInWords(field: string): string {
  const name = field.split('.').findLast((part) => !/^(\d+|value)$/.test(part)) ?? field;
  return name.charAt(0).toUpperCase() + name.slice(1).replaceAll('_', ' ');
}

/** The API's own sentence, with the form's labels and plainer phrases. */
export function inEnglish(
  { code }: ApiError,
  { sentence, subject, fields }: Part,
  labelOf: LabelOf,
): Complaint {
  const known = BY_CODE[code];
  if (known) return { text: known };
  const rest = PHRASES.reduce(
    (text, [phrase, plain]) => text.replace(phrase, plain),
    sentence.slice(subject?.length),
  ).replace(/\b[a-z]+(?:[._][a-z\d]+)+\b/g, (name) =>
    fields.includes(name) || name.includes('_') ? (labelOf(name) ?? name) : name,
  );
  const label = subject ? (labelOf(subject) ?? NAMES[subject] ?? lastPartInWords(subject)) : '';
  return { field: subject ?? fields[0], text: label + rest };
}
