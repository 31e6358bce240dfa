import { IsEmail, Matches, MaxLength, ValidateBy } from 'class-validator';
import { DateTime } from 'luxon';
import { isJsonObject } from '#libs/kernel';
import { isCurrency, MAX_MINOR_UNITS } from '#libs/money';
import { field, type FieldOptions, IntegerField, onText } from './fields.js';

const MAX_METADATA_BYTES = 4096;
const MAX_URL_LENGTH = 4096;
const MAX_FILENAME_BYTES = 255;
const LANGUAGE_TAG = /^[A-Za-z]{2,3}([-_][A-Za-z0-9]{1,8})*$/;

export function satisfying(
  name: string,
  validate: (value: unknown) => boolean,
): PropertyDecorator[] {
  return [ValidateBy({ name, validator: { validate } })];
}

export function isHttpUrl(value: unknown): value is string {
  if (typeof value !== 'string' || value.length > MAX_URL_LENGTH) return false;
  return /^https?:\/\/[^\p{Cc}]+$/iu.test(value) && URL.canParse(value);
}

/** `or` is a word that may stand in place of a URL. */
export function UrlField({ or, ...options }: FieldOptions & { or?: string }): PropertyDecorator {
  return field(options, {
    expected: `an http or https URL of at most ${MAX_URL_LENGTH} characters${or ? `, or "${or}"` : ''}`,
    normalize: onText((text) => text.trim()),
    schema: {
      type: String,
      maxLength: MAX_URL_LENGTH,
      pattern: `^https?://${or ? `|^${or}$` : ''}`,
    },
    validators: satisfying(
      'isHttpUrl',
      (value) => isHttpUrl(value) || (or !== undefined && value === or),
    ),
  });
}

export function EmailField(options: FieldOptions): PropertyDecorator {
  return field(options, {
    expected: 'an e-mail address',
    normalize: onText((text) => text.trim()),
    schema: { type: String, format: 'email' },
    validators: [IsEmail({ require_tld: false }), Matches(/^\P{Cc}*$/u)],
  });
}

export function LocaleField(options: FieldOptions): PropertyDecorator {
  return field(options, {
    expected: 'a language tag such as en, zh-CN or th',
    normalize: onText((text) => text.replaceAll('_', '-')),
    schema: { type: String, maxLength: 35, pattern: LANGUAGE_TAG.source },
    validators: [MaxLength(35), Matches(LANGUAGE_TAG)],
  });
}

export function CurrencyField(options: FieldOptions): PropertyDecorator {
  return field(options, {
    expected: 'an ISO 4217 currency code, such as USD',
    normalize: onText((text) => text.toUpperCase()),
    schema: { type: String, pattern: '^[A-Za-z]{3}$' },
    validators: satisfying('isCurrency', (value) => typeof value === 'string' && isCurrency(value)),
  });
}

export function MinorUnitsField(): PropertyDecorator {
  const description = "In the currency's minor unit: 699 is 6.99 USD, but 699 JPY.";
  return IntegerField({ description, min: 1, max: MAX_MINOR_UNITS, example: 699 });
}

export function isFilename(value: unknown): value is string {
  if (typeof value !== 'string' || Buffer.byteLength(value) > MAX_FILENAME_BYTES) return false;
  return /^[^\p{Cc}/\\]+$/u.test(value) && /[^\s.]/.test(value);
}

export function FilenameField(options: FieldOptions): PropertyDecorator {
  return field(options, {
    expected: `a file name of 1 to ${MAX_FILENAME_BYTES} bytes with no slashes or control characters`,
    schema: { type: String, minLength: 1, maxLength: MAX_FILENAME_BYTES },
    validators: satisfying('isFilename', isFilename),
  });
}

export function ChecksumField(options: FieldOptions): PropertyDecorator {
  return field(options, {
    expected: 'a SHA-256 hash as 64 hexadecimal digits',
    normalize: onText((text) => text.toLowerCase()),
    schema: { type: String, pattern: '^[0-9a-fA-F]{64}$' },
    validators: satisfying('isSha256', (v) => typeof v === 'string' && /^[0-9a-f]{64}$/.test(v)),
  });
}

export function MetadataField(): PropertyDecorator {
  const description = 'Yours to fill, up to 4 KB. Put no secret in it.';
  return field(
    { description, optional: true },
    {
      expected: `an object of at most ${MAX_METADATA_BYTES} bytes as JSON`,
      schema: { type: 'object', additionalProperties: true },
      validators: satisfying(
        'isMetadata',
        (v) => isJsonObject(v) && Buffer.byteLength(JSON.stringify(v)) <= MAX_METADATA_BYTES,
      ),
    },
  );
}

/** A date stands for its first moment in UTC. The handler gets milliseconds since the epoch. */
export function DateTimeField(options: FieldOptions): PropertyDecorator {
  return field(options, {
    expected: 'a date such as 2026-05-27, or a time such as 2026-05-27T09:30:00Z',
    // The `+` of an offset becomes a space in a query that was not encoded.
    normalize: (value) =>
      typeof value === 'string' ? parseMoment(value.replace(/ (?=\d\d:?\d\d$)/, '+')) : NaN,
    schema: { type: String },
    validators: satisfying('isMoment', Number.isFinite),
  });
}

function parseMoment(text: string): number {
  if (!/^\d{4}-\d\d-\d\d(T.+(Z|[+-]\d\d:?\d\d))?$/i.test(text)) return NaN;
  return DateTime.fromISO(text.toUpperCase(), { zone: 'utc' }).toMillis();
}
