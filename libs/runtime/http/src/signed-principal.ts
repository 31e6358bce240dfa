import type { IncomingMessage } from 'node:http';
import { Injectable } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { Clock, hmacSha256, Refusal, SECOND_MS, secretsEqual } from '#libs/kernel';
import { Keyring } from '#libs/runtime/secrets';
import { type Access, Authenticator, type Principal } from './access.js';

export const PRINCIPAL_HEADER = 'itpay-principal';

/** Mostly an allowance for clocks that differ: the header is used within milliseconds. */
const LIFETIME_MS = 30 * SECOND_MS;

interface Claims {
  principal: Principal;
  access: Access;
  requestId: string;
  expiresAt: number;
}

type RequestLine = Pick<IncomingMessage, 'method' | 'url'>;

/**
 * The header that tells a service who the gateway's caller is: `<key id>.<claims>.<signature>`. The
 * signature also covers method and URL, so a leaked header is useless for any other request.
 */
@Injectable()
export class SignedPrincipals extends Authenticator {
  constructor(
    private readonly keyring: Keyring,
    private readonly clock: Clock,
  ) {
    super();
  }

  sign(line: RequestLine, given: Omit<Claims, 'expiresAt'>): string {
    const claims: Claims = { ...given, expiresAt: this.clock.now() + LIFETIME_MS };
    const encoded = Buffer.from(JSON.stringify(claims)).toString('base64url');
    const keyId = this.keyring.currentKeyId;
    return `${keyId}.${encoded}.${this.signature(keyId, encoded, line)}`;
  }

  override requestIdOf(request: IncomingMessage): string | undefined {
    return this.verify(request)?.requestId;
  }

  authenticate(request: FastifyRequest, access: Access): Principal {
    const claims = this.verify(request.raw);
    if (claims?.access === access) return claims.principal;
    throw new Refusal('auth_invalid', 'This service takes requests only through the gateway.');
  }

  private verify(request: IncomingMessage): Claims | undefined {
    const [keyId = '', encoded = '', signature = ''] = String(
      request.headers[PRINCIPAL_HEADER],
    ).split('.');
    if (!this.keyring.keyIds.includes(keyId)) return undefined;
    if (!secretsEqual(signature, this.signature(keyId, encoded, request))) return undefined;
    const claims = JSON.parse(Buffer.from(encoded, 'base64url').toString()) as Claims;
    return this.clock.now() < claims.expiresAt ? claims : undefined;
  }

  private signature(keyId: string, encoded: string, { method, url }: RequestLine): string {
    const key = this.keyring.derive('principal', keyId);
    return hmacSha256(key, [encoded, method, url].join(' ')).toString('base64url');
  }
}
