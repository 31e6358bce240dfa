import { createHash, type X509Certificate } from 'node:crypto';

/** 1.2.840.113549.1.1, under which every RSA signature algorithm lies. */
const RSA_OID_PREFIX = Buffer.from('2a864886f70d0101', 'hex');
const LONGEST_CHAIN = 4;

/** Alipay's name for a certificate: the MD5 of its RFC 2253 issuer and its decimal serial number. */
export function snOf({ issuer, serialNumber }: X509Certificate): string {
  const name = issuer.split('\n').reverse().join(',');
  const serial = BigInt(`0x${serialNumber}`).toString();
  return createHash('md5').update(`${name}${serial}`).digest('hex');
}

/** Alipay's file also holds SM2 and ECDSA roots, which do not count. */
export function rootSnOf(roots: X509Certificate[]): string {
  return roots.filter(isSignedWithRsa).map(snOf).join('_');
}

/** Where the contents of the DER element at `offset` lie. */
function contentsAt(der: Buffer, offset: number): { start: number; end: number } {
  const first = der.readUInt8(offset + 1);
  const lengthBytes = first < 0x80 ? 0 : first - 0x80;
  const start = offset + 2 + lengthBytes;
  return { start, end: start + (lengthBytes ? der.readUIntBE(offset + 2, lengthBytes) : first) };
}

/** Before 24.9, Node does not tell a certificate's signature algorithm, which follows its signed part. */
function isSignedWithRsa({ raw }: X509Certificate): boolean {
  const signedPart = contentsAt(raw, contentsAt(raw, 0).start);
  const oid = contentsAt(raw, contentsAt(raw, signedPart.end).start);
  return raw.subarray(oid.start, oid.start + RSA_OID_PREFIX.length).equals(RSA_OID_PREFIX);
}

export function commonNameOf({ subject }: X509Certificate): string | undefined {
  return subject.split('\n').find((part) => part.startsWith('CN='));
}

export function isCurrent({ validFrom, validTo }: X509Certificate, now: number): boolean {
  return Date.parse(validFrom) <= now && now <= Date.parse(validTo);
}

function hasIssued(issuer: X509Certificate, certificate: X509Certificate): boolean {
  return issuer.ca && certificate.checkIssued(issuer) && certificate.verify(issuer.publicKey);
}

export function leadsToRoot(
  leaf: X509Certificate,
  intermediates: X509Certificate[],
  roots: X509Certificate[],
): boolean {
  const climb = (certificate: X509Certificate, stepsLeft: number): boolean => {
    if (roots.some((root) => hasIssued(root, certificate))) return true;
    const issuer = intermediates.find((other) => hasIssued(other, certificate));
    return issuer !== undefined && stepsLeft > 0 && climb(issuer, stepsLeft - 1);
  };
  return climb(leaf, LONGEST_CHAIN);
}
