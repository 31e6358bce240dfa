import { createParamDecorator, type ExecutionContext, Injectable } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { assertActive, merchantStatusOf } from '#libs/contracts';
import { isClientSecret, PaymentDirectory } from '#libs/domain/directory';
import { Clock, existing, Refusal, scopeOf, sha256Hex } from '#libs/kernel';
import { ROLE_PERMISSIONS } from '#libs/permissions';
import {
  type Access,
  Authenticator,
  PAYMENTWALL_KEY_HEADER,
  permissionFor,
  type Principal,
} from '#libs/runtime/http';
import { Site } from '#libs/runtime/settings';
import { ExportCredentials } from '../export/export-credentials.js';
import { Merchants } from '../merchants/merchants.js';
import { OperatorAuthenticator } from '../operators/operator-authenticator.js';
import { assertRoleMay } from '../sign-in/role-access.js';
import { assertNotForged, modeOf, sessionTokenOf } from '../sessions/cookies.js';
import { sessionEnded } from '../sign-in/sign-in.decider.js';
import { SignIns } from '../sign-in/sign-ins.js';
import { needsActiveMerchant } from '../suspension/needs-active.js';
import { assertUsable } from './api-key.decider.js';
import { merchantIdIn } from './key-generator.js';

function bearerToken({ headers }: FastifyRequest): string | undefined {
  return /^Bearer +(\S+)$/i.exec(headers.authorization ?? '')?.[1];
}

function tokenOf(request: FastifyRequest): string | undefined {
  const key = request.routeOptions.config.dialect && request.headers[PAYMENTWALL_KEY_HEADER];
  return typeof key === 'string' && key !== '' ? key : bearerToken(request);
}

function expectedHeader({ routeOptions }: FastifyRequest): string {
  if (routeOptions.config.dialect) return 'X-ApiKey: <API key>';
  return 'Authorization: Bearer <API key>';
}

/** The secret that authenticated the request. */
export const Credential = createParamDecorator((_: unknown, context: ExecutionContext): string => {
  const request = context.switchToHttp().getRequest<FastifyRequest>();
  return tokenOf(request) ?? String(request.headers['itpay-csrf']);
});

@Injectable()
export class BearerAuthenticator extends Authenticator {
  constructor(
    private readonly merchants: Merchants,
    private readonly payments: PaymentDirectory,
    private readonly signIns: SignIns,
    private readonly site: Site,
    private readonly operators: OperatorAuthenticator,
    private readonly exports: ExportCredentials,
    private readonly clock: Clock,
  ) {
    super();
  }

  async authenticate(request: FastifyRequest, access: Access): Promise<Principal> {
    // Taken first: a closed socket no longer knows its peer.
    const { ip } = request;
    const isAnonymous =
      access === 'public' || (access === 'optional' && !request.headers.authorization);
    if (isAnonymous) return { actor: 'anonymous', ip };
    const token = tokenOf(request);
    if (access === 'admin') return this.operators.authenticate(request, token, ip);
    const mode = modeOf(request);
    if (token === undefined && mode) {
      const member = await this.asSession(request, mode === 'live', ip);
      if (needsActiveMerchant(request)) {
        assertActive(merchantStatusOf(await this.merchants.get(existing(member.scope).merchantId)));
      }
      return member;
    }
    if (token === undefined) {
      throw new Refusal('auth_invalid', `Send the header "${expectedHeader(request)}".`);
    }
    if (access === 'payer' && isClientSecret(token)) return this.asPayer(token, ip);
    return this.exports.find(token) ?? this.asMerchant(request, token, ip);
  }

  private async asSession(
    request: FastifyRequest,
    livemode: boolean,
    ip: string,
  ): Promise<Principal> {
    const session = await this.signIns.find(sessionTokenOf(request, this.site) ?? '');
    if (!session) throw sessionEnded();
    assertNotForged(request, session.csrfToken);
    if (session.mustSetUpTotp) {
      const message = 'This team requires two-step sign-in. Turn it on under "Your security".';
      throw new Refusal('insufficient_permissions', message, { reason: 'totp_setup_required' });
    }
    const {
      merchantId,
      member: { id, role },
    } = session;
    assertRoleMay(role, permissionFor(request), request.routeOptions.config.roles);
    const scope = { merchantId, livemode };
    return { actor: `member:${id}`, scope, role, permissions: ROLE_PERMISSIONS[role], ip };
  }

  private async asPayer(secret: string, ip: string): Promise<Principal> {
    const payment = await this.payments.findByClientSecret(secret);
    if (!payment) throw new Refusal('auth_invalid', "That is no payment's client secret.");
    const paymentId = payment.paymentIntentId;
    return { actor: `payer:${paymentId}`, scope: scopeOf(payment), paymentId, ip };
  }

  private async asMerchant(
    request: FastifyRequest,
    apiKey: string,
    ip: string,
  ): Promise<Principal> {
    const merchantId = merchantIdIn(apiKey);
    if (merchantId === undefined) {
      const message = 'That is not a whole API key. Keys start with sk_test_ or sk_liv_.';
      throw new Refusal('auth_invalid', message);
    }
    const hash = sha256Hex(apiKey);
    const merchant = await this.merchants.load(merchantId);
    const key = merchant?.keys.find((k) => k.hash === hash);
    if (!key) throw new Refusal('auth_invalid', 'This gateway did not issue that API key.');
    assertUsable(key, ip, permissionFor(request), this.clock.now());
    if (needsActiveMerchant(request)) assertActive(merchantStatusOf(existing(merchant)));
    const { id: keyId, livemode, permissions } = key;
    return { actor: `key:${keyId}`, scope: { merchantId, livemode }, keyId, permissions, ip };
  }
}
