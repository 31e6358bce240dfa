import type { KeyObject } from 'node:crypto';
import { randomDigits } from '../digits.js';
import { suspend } from '../suspend.js';
import { Authority, type Issued, keyPairOf, type KeyPair } from './authority.js';

export interface Account {
  appId: string;
  sellerId: string;
  application: KeyPair;
  /** What Alipay signs with for this account. */
  signingKey: KeyObject;
  certificates?: { appSn: string; rootSn: string; alipay: Issued };
}

/** How a renewed certificate can be one that nobody should trust. */
export type CertificateFlaw = 'otherAuthority' | 'otherName';

function base64Of(key: KeyObject, type: 'spki' | 'pkcs8'): string {
  return key.export({ type, format: 'der' }).toString('base64');
}

function alipayNameFor({ sellerId }: Account): string {
  return `模拟支付宝-${sellerId}`;
}

/** All accounts have the same keys, so only `app_id` tells one's messages from another's. */
export class Accounts {
  private readonly byAppId = new Map<string, Account>();
  private authority?: Promise<Authority>;

  find(appId: string): Account | undefined {
    return this.byAppId.get(appId);
  }

  suspend(appId: string): () => void {
    return suspend(this.byAppId, appId);
  }

  async open(mode: string): Promise<Record<string, string>> {
    if (mode !== 'key' && mode !== 'certificate')
      throw new Error(`Alipay's modes are key and certificate, not ${mode}.`);
    const [application, alipay] = await Promise.all([
      keyPairOf('application'),
      keyPairOf('alipay'),
    ]);
    const [appId, sellerId] = [`2021${randomDigits(12)}`, `2088${randomDigits(12)}`];
    const account: Account = { appId, sellerId, application, signingKey: alipay.privateKey };
    this.byAppId.set(appId, account);
    // Alipay's key tool and console give keys as bare base64.
    const privateKey = base64Of(application.privateKey, 'pkcs8');
    const common = { app_id: appId, seller_id: sellerId, private_key: privateKey };
    if (mode === 'key') return { ...common, alipay_public_key: base64Of(alipay.publicKey, 'spki') };

    const authority = await (this.authority ??= Authority.create());
    const own = await authority.issue(`${sellerId}-${appId}`, application.publicKey);
    const alipays = await authority.issue(alipayNameFor(account), alipay.publicKey);
    account.certificates = { appSn: own.sn, rootSn: authority.roots.sn, alipay: alipays };
    return {
      ...common,
      // This file comes without the intermediate certificate.
      app_cert: own.pem.slice(0, own.pem.lastIndexOf('-----BEGIN')),
      alipay_cert: alipays.pem,
      alipay_root_cert: authority.roots.pem,
    };
  }

  async renewCertificate(appId: string, flaw?: CertificateFlaw): Promise<void> {
    const account = this.find(appId);
    if (!account?.certificates || !this.authority)
      throw new Error(`No account ${appId} is in certificate mode.`);
    const { publicKey, privateKey } = await keyPairOf('renewedAlipay');
    const authority = await (flaw === 'otherAuthority'
      ? Authority.create({ impostor: true })
      : this.authority);
    const name = flaw === 'otherName' ? `2088${randomDigits(12)}` : alipayNameFor(account);
    account.certificates.alipay = await authority.issue(name, publicKey);
    account.signingKey = privateKey;
  }
}
