import { isEmail, isISO31661Alpha2 } from 'class-validator';
import { MAX_IDEMPOTENCY_KEY_LENGTH } from '#libs/runtime/http';
import { REPORT_STATUSES, REPORT_TYPES } from '../report-statuses.js';
import { parseDateTime } from './datetime.js';

export interface FieldRule {
  /** Completes the sentence "<field> must be …". */
  expected: string;
  /** The value in its one stored spelling, or undefined if it is not valid. */
  read: (text: string) => string | undefined;
  required?: true | Condition;
  choices?: readonly string[];
}

interface Condition {
  /** Completes the sentence "<field> is required …". */
  when: string;
  holds: (report: { type?: string; status?: string }) => boolean;
}

function text(max: number): FieldRule {
  return {
    expected: `text of at most ${max} characters`,
    read: (value) => (Array.from(value).length <= max ? value : undefined),
  };
}

function choice(choices: readonly string[], aliases: Record<string, string> = {}): FieldRule {
  const spellings = new Map([...choices.map((c) => [c, c] as const), ...Object.entries(aliases)]);
  return {
    expected: `one of ${choices.join(', ')}`,
    read: (value) => spellings.get(value.toLowerCase()),
    choices,
  };
}

const SHORT = text(255);
const LONG = text(4000);
// PHP sends 1 and 0, and Paymentwall's shop plug-ins send `yes`.
const FLAG = choice(['true', 'false'], { 1: 'true', 0: 'false', yes: 'true', no: 'false' });
const DATE_TIME: FieldRule = {
  expected: 'a time such as 2026/01/20 15:04:55 +0300',
  read: (value) => parseDateTime(value)?.utc,
};
const EMAIL: FieldRule = {
  expected: 'an e-mail address',
  read: (value) => (isEmail(value, { require_tld: false }) ? value : undefined),
};

export const PHYSICAL_COUNTRY: FieldRule = {
  expected: 'an ISO 3166 alpha-2 code, such as DE',
  // Kosovo has no assigned code, and carriers use XK.
  read: (value) =>
    isISO31661Alpha2(value) || /^xk$/i.test(value) ? value.toUpperCase() : undefined,
};

const physical: Condition = {
  when: 'for a physical delivery',
  holds: ({ type }) => type === 'physical',
};
const handedOver: Condition = {
  when: 'for a physical delivery with the status delivered',
  holds: ({ type, status }) => type === 'physical' && status === 'delivered',
};

function withStatus(wanted: string): Condition {
  return { when: `with the status ${wanted}`, holds: ({ status }) => status === wanted };
}

const FIELDS = {
  payment_id: { ...SHORT, expected: "the payment's id, which starts with pi_", required: true },
  merchant_reference_id: SHORT,
  type: { ...choice(REPORT_TYPES), required: true },
  is_test: { ...FLAG, expected: '1 or 0', choices: ['1', '0'] },
  // The specification's text uses this name for `started`.
  status: { ...choice(REPORT_STATUSES, { delivery_started: 'started' }), required: true },
  estimated_delivery_datetime: { ...DATE_TIME, required: true },
  estimated_update_datetime: { ...DATE_TIME, required: true },
  status_changed_datetime: DATE_TIME,
  // Paymentwall lets it be null, which its PHP library does not send at all.
  reason: { ...LONG, required: withStatus('order_cancelled') },
  refundable: { ...FLAG, required: true },
  details: { ...LONG, required: true },
  product_description: { ...LONG, required: withStatus('substitution_accepted') },
  recipient_feedback: LONG,
  carrier_tracking_id: { ...SHORT, required: physical },
  carrier_type: { ...SHORT, required: physical },
  received_by: { ...SHORT, required: handedOver },
  'shipping_address[country]': { ...SHORT, required: physical },
  'shipping_address[state]': SHORT,
  'shipping_address[city]': { ...SHORT, required: physical },
  'shipping_address[zip]': { ...SHORT, required: physical },
  'shipping_address[street]': { ...SHORT, required: physical },
  'shipping_address[firstname]': { ...SHORT, required: physical },
  'shipping_address[lastname]': { ...SHORT, required: physical },
  'shipping_address[phone]': { ...SHORT, required: physical },
  'shipping_address[email]': EMAIL,
  idempotency_key: text(MAX_IDEMPOTENCY_KEY_LENGTH),
} satisfies Record<string, FieldRule>;

export type FieldName = keyof typeof FIELDS;

export const RULES = Object.entries(FIELDS) as [FieldName, FieldRule][];

export function fieldNamed(sent: string): FieldName | undefined {
  // Paymentwall's plug-ins have a space after some names, and an older specification this slip.
  const name = sent.trim().replace('carrier_trackind_id', 'carrier_tracking_id');
  return Object.hasOwn(FIELDS, name) ? (name as FieldName) : undefined;
}
