import { generateKeyPair, type KeyPairKeyObjectResult, randomBytes, webcrypto } from 'node:crypto';
import { promisify } from 'node:util';

const FIVE_YEARS_MS = 5 * 365 * 86_400_000;
const RSA = { name: 'RSASSA-PKCS1-v1_5', hash: 'SHA-256' };

export type KeyPair = KeyPairKeyObjectResult;
type Role = 'merchant' | 'platform' | 'otherPlatform';

const pairs = new Map<Role, Promise<KeyPair>>();

/** RSA keys are slow to make, so all accounts of a process share three, under ids of their own. */
export function keyPair(role: Role): Promise<KeyPair> {
  const pair = pairs.get(role) ?? promisify(generateKeyPair)('rsa', { modulusLength: 2048 });
  pairs.set(role, pair);
  return pair;
}

export function newSerial(): string {
  return `5${randomBytes(20).toString('hex').slice(1).toUpperCase()}`;
}

export interface Certificate {
  serial: string;
  pem: string;
  keys: KeyPair;
  notBefore: number;
  notAfter: number;
}

export async function issueCertificate(
  terms: Pick<Certificate, 'serial' | 'keys' | 'notBefore'> & { commonName: string },
): Promise<Certificate> {
  const { serial, keys, notBefore, commonName } = terms;
  // Loaded late, as most tests need no certificate. The second needs the first.
  await import('reflect-metadata');
  const { X509CertificateGenerator } = await import('@peculiar/x509');
  const pkcs8 = keys.privateKey.export({ type: 'pkcs8', format: 'der' });
  const notAfter = notBefore + FIVE_YEARS_MS;
  const certificate = await X509CertificateGenerator.create({
    serialNumber: serial,
    subject: `CN=${commonName}, O=Simulated`,
    issuer: 'CN=Simulated Root CA',
    notBefore: new Date(notBefore),
    notAfter: new Date(notAfter),
    signingAlgorithm: RSA,
    publicKey: keys.publicKey.export({ type: 'spki', format: 'der' }),
    signingKey: await webcrypto.subtle.importKey('pkcs8', pkcs8, RSA, false, ['sign']),
  });
  return { serial, pem: certificate.toString('pem'), keys, notBefore, notAfter };
}
