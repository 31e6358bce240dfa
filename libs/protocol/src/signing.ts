import { createHmac, hash, timingSafeEqual } from 'node:crypto';

type Bytes = string | Uint8Array;

/** HMAC-SHA256 of the parts, joined with nothing between them. Text counts as its UTF-8. */
export function hmacSha256(encoding: 'hex' | 'base64', key: Bytes, ...parts: Bytes[]): string {
  const hmac = createHmac('sha256', key);
  for (const part of parts) hmac.update(part);
  return hmac.digest(encoding);
}

export function sha256(data: Bytes): Buffer {
  return hash('sha256', data, 'buffer');
}

/** The time taken does not tell where the texts differ. The length of a signature is no secret. */
export function equalInConstantTime(left: string, right: string): boolean {
  const [a, b] = [Buffer.from(left), Buffer.from(right)];
  return a.length === b.length && timingSafeEqual(a, b);
}

export function base64urlJson(value: object): string {
  return Buffer.from(JSON.stringify(value)).toString('base64url');
}
