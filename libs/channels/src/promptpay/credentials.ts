import type { CredentialField, Credentials } from '../channel.js';
import { CredentialReader, matching } from '../pasted-keys.js';

export interface Biller {
  billerId: string;
  ref3Prefix: string;
  takesRef2: boolean;
}

export interface ScbAccount extends Biller {
  apiKey: string;
  apiSecret: string;
  /** Only a code of version 2 expires, and can be limited to one payment. */
  qrApi: 'v1' | 'v2';
}

const SOURCES = {
  api_key: "the API Key of your application in SCB's developer portal",
  api_secret: "the API Secret of your application in SCB's developer portal",
  biller_id: 'the 15-digit Biller ID in your SCB merchant profile',
  ref3_prefix: 'the Reference 3 prefix that SCB assigned to your biller',
};

function required(name: keyof typeof SOURCES, kind: CredentialField['kind']): CredentialField {
  return { name, description: `T${SOURCES[name].slice(1)}.`, required: true, kind };
}

export const CREDENTIAL_FIELDS: CredentialField[] = [
  required('api_key', 'secret'),
  required('api_secret', 'secret'),
  required('biller_id', 'text'),
  required('ref3_prefix', 'text'),
  {
    name: 'references',
    description: 'The Supporting Reference setting of your biller: 1 or 2. The default is 2.',
    required: false,
    kind: 'text',
  },
  {
    name: 'qr_api',
    description:
      "The version of SCB's QR code API that you may use: v1 or v2. The default is v2. A v1 code never expires, and can be paid twice.",
    required: false,
    kind: 'text',
  },
];

const asKey = matching(/^[!-~]{8,256}$/, '8 to 256 ASCII characters with no spaces');
const asBillerId = matching(
  /^\d{15}$/,
  '15 digits: your tax id and a two-digit suffix, not a phone number or a tax id alone',
);
// A reference has at most 20 characters, and the order takes six of them.
const asPrefix = matching(/^[A-Z0-9]{1,14}$/, '1 to 14 characters of A-Z and 0-9');
const asCount = matching(/^[12]$/, '1 or 2, as Supporting Reference is set for your biller');
const asVersion = matching(/^v?[12]$/i, 'v1 or v2');

export function readAccount(credentials: Credentials): ScbAccount {
  const reader = new CredentialReader(credentials);
  const account: ScbAccount = {
    apiKey: reader.required('api_key', SOURCES.api_key, asKey),
    apiSecret: reader.required('api_secret', SOURCES.api_secret, asKey),
    billerId: reader.required('biller_id', SOURCES.biller_id, asBillerId),
    ref3Prefix: reader.required('ref3_prefix', SOURCES.ref3_prefix, asPrefix),
    takesRef2: reader.optional('references', asCount) !== '1',
    qrApi: reader.optional('qr_api', asVersion)?.endsWith('1') ? 'v1' : 'v2',
  };
  reader.finish();
  return account;
}
