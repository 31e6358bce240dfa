import type { IncomingMessage } from 'node:http';
import { Injectable } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { Clock, hmacSha256, Refusal, SECOND_MS, secretsEqual } from '#libs/kernel';
import { Keyring } from '#libs/runtime/secrets';
import { type Access, Authenticator, type Principal } from './access.js';

export const PRINCIPAL_HEADER = 'itpay-principal';

/** Mostly an allowance for clocks that differ: the header is used within milliseconds. */
const LIFETIME_MS = 30 * SECOND_MS;

interface Voucher {
  principal: Principal;
  access: Access;
  requestId: string;
  expiresAt: number;
}

type RequestLine = Pick<IncomingMessage, 'method' | 'url'>;

/**
 * How the gateway vouches for a request to another service: `<key id>.<voucher>.<signature>`. The
 * signature also covers method and URL, so a header that leaks is good for nothing else.
 */
@Injectable()
export class SignedPrincipals extends Authenticator {
  constructor(
    private readonly keyring: Keyring,
    private readonly clock: Clock,
  ) {
    super();
  }

  sign(line: RequestLine, vouched: Omit<Voucher, 'expiresAt'>): string {
    const voucher: Voucher = { ...vouched, expiresAt: this.clock.now() + LIFETIME_MS };
    const encoded = Buffer.from(JSON.stringify(voucher)).toString('base64url');
    const keyId = this.keyring.currentKeyId;
    return `${keyId}.${encoded}.${this.signature(keyId, encoded, line)}`;
  }

  override requestIdOf(request: IncomingMessage): string | undefined {
    return this.verify(request)?.requestId;
  }

  authenticate(request: FastifyRequest, access: Access): Principal {
    const voucher = this.verify(request.raw);
    if (voucher?.access === access) return voucher.principal;
    throw new Refusal('auth_invalid', 'This service takes requests only through the gateway.');
  }

  private verify(request: IncomingMessage): Voucher | undefined {
    const [keyId = '', encoded = '', signature = ''] = String(
      request.headers[PRINCIPAL_HEADER],
    ).split('.');
    if (!this.keyring.keyIds.includes(keyId)) return undefined;
    if (!secretsEqual(signature, this.signature(keyId, encoded, request))) return undefined;
    const voucher = JSON.parse(Buffer.from(encoded, 'base64url').toString()) as Voucher;
    return this.clock.now() < voucher.expiresAt ? voucher : undefined;
  }

  private signature(keyId: string, encoded: string, { method, url }: RequestLine): string {
    const key = this.keyring.derive('principal', keyId);
    return hmacSha256(key, [encoded, method, url].join(' ')).toString('base64url');
  }
}
