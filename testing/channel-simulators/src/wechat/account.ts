import { createCipheriv, createSign, createVerify, type KeyObject, randomBytes } from 'node:crypto';
import { randomDigits } from '../digits.js';
import { type Certificate, issueCertificate, type KeyPair, keyPair, newSerial } from './keys.js';
import { beijingTime, DAY_MS, Rejection } from './protocol.js';

export interface Signer {
  serial: string;
  keys: KeyPair;
}

export function signatureHeaders(signer: Signer, body: string, at: number): Record<string, string> {
  const timestamp = String(Math.floor(at / 1000));
  const nonce = randomBytes(16).toString('hex');
  const lines = [timestamp, nonce, body, ''].join('\n');
  return {
    'wechatpay-serial': signer.serial,
    'wechatpay-timestamp': timestamp,
    'wechatpay-nonce': nonce,
    'wechatpay-signature-type': 'WECHATPAY2-SHA256-RSA2048',
    'wechatpay-signature': createSign('RSA-SHA256')
      .update(lines)
      .sign(signer.keys.privateKey, 'base64'),
  };
}

/** A merchant, and the keys between it and the platform. */
export class Account {
  readonly mchid = `1${randomDigits(9)}`;
  readonly appid = `wx${randomBytes(8).toString('hex')}`;
  readonly serial = newSerial();
  /** How often it has asked for the platform certificates. */
  certificateDownloads = 0;
  private readonly apiV3Key = randomBytes(16).toString('hex');
  private publicKey: Signer | undefined;
  /** The first one signs. */
  private certificates: Certificate[] = [];

  constructor(
    readonly keys: KeyPair,
    private readonly now: () => number,
  ) {}

  credentials(): Record<string, string> {
    const pem = (key: KeyObject, type: 'pkcs8' | 'spki'): string =>
      key.export({ type, format: 'pem' }).toString();
    return {
      mchid: this.mchid,
      appid: this.appid,
      api_certificate_pem: pem(this.keys.privateKey, 'pkcs8'),
      api_certificate_serial: this.serial,
      apiv3_key: this.apiV3Key,
      ...(this.publicKey && {
        wechatpay_public_key: pem(this.publicKey.keys.publicKey, 'spki'),
        wechatpay_public_key_id: this.publicKey.serial,
      }),
    };
  }

  /** The contents of apiclient_cert.pem. */
  async merchantCertificate(): Promise<string> {
    const { serial, keys, mchid } = this;
    const notBefore = this.now() - DAY_MS;
    return (await issueCertificate({ serial, keys, notBefore, commonName: mchid })).pem;
  }

  /** With certificates in place this starts a switch: only callers that name the key get replies under it. */
  async issuePublicKey(): Promise<void> {
    const keys = await keyPair(this.certificates.length > 0 ? 'otherPlatform' : 'platform');
    this.publicKey = { serial: `PUB_KEY_ID_01${this.mchid}${randomDigits(22)}`, keys };
  }

  /** The new certificate is listed at once, and signs when the older ones are retired. */
  async issuePlatformCertificate(): Promise<Certificate> {
    const certificate = await issueCertificate({
      serial: newSerial(),
      keys: await keyPair(this.certificates.length > 0 ? 'otherPlatform' : 'platform'),
      notBefore: this.now() - DAY_MS,
      commonName: 'Simulated platform',
    });
    this.certificates.push(certificate);
    return certificate;
  }

  retireOldestCertificate(): void {
    this.certificates = this.certificates.slice(1);
  }

  /** `wanted` is the request's Wechatpay-Serial. */
  signer(wanted?: unknown): Signer {
    const { publicKey, certificates } = this;
    const signer = wanted === publicKey?.serial ? publicKey : undefined;
    const chosen = signer ?? certificates[0] ?? publicKey;
    if (!chosen) throw new Error(`The account ${this.mchid} has no platform key left`);
    return chosen;
  }

  hasSigned(message: Buffer, signature: string): boolean {
    return createVerify('RSA-SHA256')
      .update(message)
      .verify(this.keys.publicKey, signature, 'base64');
  }

  encrypt(plaintext: string, associatedData: string): Record<string, string> {
    const nonce = randomBytes(6).toString('hex');
    const cipher = createCipheriv('aes-256-gcm', this.apiV3Key, nonce);
    cipher.setAAD(Buffer.from(associatedData));
    const sealed = Buffer.concat([cipher.update(plaintext), cipher.final(), cipher.getAuthTag()]);
    return {
      algorithm: 'AEAD_AES_256_GCM',
      ciphertext: sealed.toString('base64'),
      associated_data: associatedData,
      nonce,
    };
  }

  listCertificates(): object {
    this.certificateDownloads++;
    if (this.certificates.length === 0) {
      throw new Rejection(404, 'RESOURCE_NOT_EXISTS', '该商户没有平台证书');
    }
    const data = this.certificates.map(({ serial, pem, notBefore, notAfter }) => ({
      serial_no: serial,
      effective_time: beijingTime(notBefore),
      expire_time: beijingTime(notAfter),
      encrypt_certificate: this.encrypt(pem, 'certificate'),
    }));
    return { data };
  }
}
