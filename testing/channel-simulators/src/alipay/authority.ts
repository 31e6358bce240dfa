import 'reflect-metadata';
import { createHash, generateKeyPair, type KeyObject, randomBytes, webcrypto } from 'node:crypto';
import { promisify } from 'node:util';
import type { X509Certificate } from '@peculiar/x509';

export interface KeyPair {
  publicKey: KeyObject;
  privateKey: KeyObject;
}

export interface Issued {
  /** With the intermediate certificate after it, if it has one. */
  pem: string;
  sn: string;
}

type KeyRole = 'alipay' | 'renewedAlipay' | 'application' | 'authority';
/** Most significant part first, as in the certificate. */
type Name = Record<string, string>;

const YEAR_MS = 365 * 86_400_000;
const RSA = { name: 'RSASSA-PKCS1-v1_5', hash: 'SHA-256' };
const ECDSA = { name: 'ECDSA', namedCurve: 'P-256', hash: 'SHA-256' };

const keyPairs = new Map<KeyRole, Promise<KeyPair>>();

/** RSA keys are slow to make, so a process has one for each role, made when it is first needed. */
export function keyPairOf(role: KeyRole): Promise<KeyPair> {
  const pair = keyPairs.get(role) ?? promisify(generateKeyPair)('rsa', { modulusLength: 2048 });
  keyPairs.set(role, pair);
  return pair;
}

function authorityName(commonName: string): Name {
  return { C: 'CN', O: 'Simulated Alipay', OU: 'Certification Authority', CN: commonName };
}

async function certify(
  subject: Name,
  publicKey: KeyObject,
  issuer: { name: Name; privateKey: KeyObject },
  isAuthority: boolean,
): Promise<Issued> {
  // Loaded here, as key mode has no use for it.
  const x509 = await import('@peculiar/x509');
  const algorithm = issuer.privateKey.asymmetricKeyType === 'rsa' ? RSA : ECDSA;
  const pkcs8 = issuer.privateKey.export({ type: 'pkcs8', format: 'der' });
  const partsOf = (name: Name): string[] => Object.entries(name).map((part) => part.join('='));
  const serialNumber = `20${randomBytes(15).toString('hex')}`;
  const certificate: X509Certificate = await x509.X509CertificateGenerator.create({
    serialNumber,
    subject: partsOf(subject).join(', '),
    issuer: partsOf(issuer.name).join(', '),
    notBefore: new Date(Date.now() - YEAR_MS),
    notAfter: new Date(Date.now() + 4 * YEAR_MS),
    publicKey: new Uint8Array(publicKey.export({ type: 'spki', format: 'der' })),
    signingKey: await webcrypto.subtle.importKey('pkcs8', pkcs8, algorithm, false, ['sign']),
    signingAlgorithm: algorithm,
    extensions: [new x509.BasicConstraintsExtension(isAuthority, undefined, true)],
  });
  const named = partsOf(issuer.name).reverse().join(',') + BigInt(`0x${serialNumber}`).toString();
  return {
    pem: `${certificate.toString('pem')}\n`,
    sn: createHash('md5').update(named).digest('hex'),
  };
}

/** Like Alipay's: a file of roots of which only some are RSA, and an intermediate that issues. */
export class Authority {
  private constructor(
    readonly roots: Issued,
    private readonly intermediate: Issued,
    private readonly issuer: { name: Name; privateKey: KeyObject },
  ) {}

  /** An impostor has the same names as the true authority, and another key. */
  static async create({ impostor = false } = {}): Promise<Authority> {
    const rsa = await keyPairOf(impostor ? 'application' : 'authority');
    const curve = await promisify(generateKeyPair)('ec', { namedCurve: 'P-256' });
    const selfSigned = (name: Name, { publicKey, privateKey }: KeyPair): Promise<Issued> =>
      certify(name, publicKey, { name, privateKey }, true);
    const root = { name: authorityName('Root R1'), privateKey: rsa.privateKey };
    const uncounted = await selfSigned(authorityName('Root E1'), curve);
    const first = await selfSigned(root.name, rsa);
    const second = await selfSigned(authorityName('Root R2'), rsa);
    const issuer = { name: authorityName('Class 2 R1'), privateKey: rsa.privateKey };
    return new Authority(
      { pem: [uncounted.pem, first.pem, second.pem].join('\n'), sn: `${first.sn}_${second.sn}` },
      await certify(issuer.name, rsa.publicKey, root, true),
      issuer,
    );
  }

  async issue(commonName: string, publicKey: KeyObject): Promise<Issued> {
    const subject = { C: 'CN', O: '示例商户', OU: 'Alipay', CN: commonName };
    const { pem, sn } = await certify(subject, publicKey, this.issuer, false);
    return { pem: pem + this.intermediate.pem, sn };
  }
}
