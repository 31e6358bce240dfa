import { createPublicKey, type KeyObject, type X509Certificate } from 'node:crypto';
import type { CredentialField, Credentials } from '../channel.js';
import {
  BadValue,
  certificatesIn,
  CredentialReader,
  matching,
  readPrivateKey,
  readPublicKey,
} from '../pasted-keys.js';

export interface Merchant {
  mchid: string;
  appid: string;
  privateKey: KeyObject;
  /** Of the merchant API certificate that goes with the private key. */
  serial: string;
  apiV3Key: Buffer;
  /** Without it, WeChat Pay is verified by its platform certificates. */
  wechatKey?: { id: string; key: KeyObject };
}

const PRIVATE_KEY = 'api_certificate_pem';
const SERIAL = 'api_certificate_serial';
const PUBLIC_KEY = 'wechatpay_public_key';
const PUBLIC_KEY_ID = 'wechatpay_public_key_id';

const WHAT = {
  mchid: 'the merchant number (商户号)',
  appid: 'the AppID of an official account, mini program or app bound to the merchant number',
  [PRIVATE_KEY]: 'the private key of the merchant API certificate, from apiclient_key.pem',
  [SERIAL]: `the serial number of the merchant API certificate (证书序列号), unless apiclient_cert.pem follows the key in ${PRIVATE_KEY}`,
  apiv3_key: 'the 32-character APIv3 key (APIv3密钥)',
  [PUBLIC_KEY]: 'the WeChat Pay public key (微信支付公钥), from pub_key.pem',
  [PUBLIC_KEY_ID]: 'the id of the WeChat Pay public key (公钥ID), which starts with PUB_KEY_ID_',
};

function field(
  name: keyof typeof WHAT,
  kind: CredentialField['kind'],
  required: boolean,
): CredentialField {
  return { name, description: `${WHAT[name].replace(/^t/, 'T')}.`, kind, required };
}

export const CREDENTIAL_FIELDS = [
  field('mchid', 'text', true),
  field('appid', 'text', true),
  field(PRIVATE_KEY, 'pem', true),
  field(SERIAL, 'text', false),
  field('apiv3_key', 'secret', true),
  field(PUBLIC_KEY, 'pem', false),
  field(PUBLIC_KEY_ID, 'text', false),
];

const readMchid = matching(/^\d{8,32}$/, 'the merchant number: 8 to 32 digits');
const readAppid = matching(/^w[a-z][0-9A-Za-z]{8,30}$/, 'an AppID, such as wx0123456789abcdef');
const readApiV3Key = matching(/^[!-~]{32}$/, 'exactly 32 characters of ASCII, with no spaces');
const readKeyId = matching(/^PUB_KEY_ID_\w{1,64}$/, 'the whole id, starting with PUB_KEY_ID_');
const readHexSerial = matching(
  /^[0-9A-F]{16,64}$/,
  "the merchant API certificate's serial number: about 40 hexadecimal digits",
);

/** Serial numbers are numbers, so case and leading zeros mean nothing. */
export function canonicalSerial(serial: string): string {
  return serial.toUpperCase().replace(/^0+/, '');
}

/** With `now`, an expired certificate is refused too. Saved credentials are read without. */
export function readMerchant(credentials: Credentials, now?: number): Merchant {
  const reader = new CredentialReader(credentials);
  const mchid = reader.required('mchid', WHAT.mchid, readMchid);
  const appid = reader.required('appid', WHAT.appid, readAppid);
  const privateKey = reader.required(PRIVATE_KEY, WHAT[PRIVATE_KEY], readMerchantKey);
  const certificates = certificatesIn(credentials[PRIVATE_KEY] ?? '');
  const serial = readSerial(reader, certificates, { mchid, privateKey, now });
  const apiV3Key = reader.required('apiv3_key', WHAT.apiv3_key, readApiV3Key);
  const wechatKey = readWeChatKey(reader, privateKey);
  reader.finish();
  return { mchid, appid, privateKey, serial, apiV3Key: Buffer.from(apiV3Key), wechatKey };
}

function readMerchantKey(pasted: string): KeyObject {
  try {
    return readPrivateKey(pasted);
  } catch (error) {
    // The field's name invites this mistake.
    if (!(error instanceof BadValue) || certificatesIn(pasted).length === 0) throw error;
    throw new BadValue('holds a certificate but no usable private key: add apiclient_key.pem');
  }
}

/** A member is missing if its own field was refused. */
interface KeyOwner {
  mchid?: string;
  privateKey?: KeyObject;
  now?: number;
}

function readSerial(
  reader: CredentialReader,
  certificates: X509Certificate[],
  holder: KeyOwner,
): string {
  // Also as OpenSSL prints it, and as certificate viewers do.
  const read = (text: string): string =>
    readHexSerial(text.replace(/^serial=|[\s:]/gi, '').toUpperCase());
  if (certificates.length === 0) return reader.required(SERIAL, WHAT[SERIAL], read);
  const typed = reader.optional(SERIAL, read);
  const own = reader.optional(PRIVATE_KEY, () => ownCertificate(certificates, holder));
  if (typed && own && canonicalSerial(typed) !== canonicalSerial(own.serialNumber)) {
    reader.complain(SERIAL, `is not the serial number of the certificate in ${PRIVATE_KEY}`);
  }
  return own?.serialNumber ?? '';
}

function ownCertificate(
  certificates: X509Certificate[],
  { mchid, privateKey, now }: KeyOwner,
): X509Certificate | undefined {
  if (!privateKey) return undefined;
  const own = certificates.find((certificate) => certificate.checkPrivateKey(privateKey));
  if (!own) throw new BadValue('holds a certificate that does not belong to its private key');
  const issuedTo = /^CN=(\d+)$/m.exec(own.subject)?.[1];
  if (mchid && issuedTo && issuedTo !== mchid) {
    throw new BadValue('holds a certificate that was issued to another merchant number than mchid');
  }
  const expiry = new Date(own.validTo);
  if (now !== undefined && expiry.getTime() < now) {
    throw new BadValue(`holds a certificate that expired on ${expiry.toISOString().slice(0, 10)}`);
  }
  return own;
}

function readWeChatKey(reader: CredentialReader, privateKey?: KeyObject): Merchant['wechatKey'] {
  if (!reader.has(PUBLIC_KEY) && !reader.has(PUBLIC_KEY_ID)) return undefined;
  const key = reader.required(PUBLIC_KEY, WHAT[PUBLIC_KEY], (pasted) => {
    const publicKey = readPublicKey(pasted);
    if (privateKey && publicKey.equals(createPublicKey(privateKey))) {
      throw new BadValue("is the merchant's own key, but must be WeChat Pay's, from pub_key.pem");
    }
    if (certificatesIn(pasted).length > 0) {
      throw new BadValue('is a certificate; leave it out, as platform certificates are downloaded');
    }
    return publicKey;
  });
  return { key, id: reader.required(PUBLIC_KEY_ID, WHAT[PUBLIC_KEY_ID], readKeyId) };
}
