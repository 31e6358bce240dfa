import { Controller, Get, Req, Res } from '@nestjs/common';
import { ApiExcludeController } from '@nestjs/swagger';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Clock, existing, ifUnavailable, Logger } from '#libs/kernel';
import { RateLimiter } from '#libs/ports';
import { enforcePublicRateLimit, Operation } from '#libs/runtime/http';
import { Keyring } from '#libs/runtime/secrets';
import { Settings, Site } from '#libs/runtime/settings';
import { Metrics } from '#libs/runtime/telemetry';
import { newSecret } from '../sessions/tokens.js';
import { OIDC_COOKIE, sessionCookie, sessionTokenOf } from '../sessions/cookies.js';
import {
  type App,
  type Attempt,
  canFinish,
  checksOf,
  newAttempt,
  openAttempt,
  sealAttempt,
} from './attempt.js';
import { asFailure, FAILURES, SignInFailure } from './failures.js';
import { OidcSignIns } from './oidc-sign-ins.js';
import { OidcProvider } from './provider.js';

const REDIRECT = { access: 'public', returns: {} } as const;
const SEE_OTHER = 303;

/** A browser follows these, so each ends in a redirect, and a failure on the sign-in page. */
@ApiExcludeController()
@Controller('v1')
export class OidcController {
  private readonly outcomes: { inc(labels: { outcome: string }): void };

  constructor(
    private readonly provider: OidcProvider,
    private readonly signIns: OidcSignIns,
    private readonly limiter: RateLimiter,
    private readonly keyring: Keyring,
    private readonly settings: Settings,
    private readonly site: Site,
    private readonly clock: Clock,
    private readonly logger: Logger,
    metrics: Metrics,
  ) {
    this.outcomes = metrics.counter('oidc_sign_ins_total', 'Sign-ins through OpenID Connect', {
      outcome: ['signed_in', ...FAILURES],
    });
  }

  @Get('operator/oidc/start')
  @Operation({ ...REDIRECT, id: 'startOperatorOidc', summary: 'Begin signing in to the console' })
  startOperator(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    return this.start('operator', request, reply);
  }

  @Get('dashboard/oidc/start')
  @Operation({ ...REDIRECT, id: 'startMemberOidc', summary: 'Begin signing in to the dashboard' })
  startMember(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    return this.start('dashboard', request, reply);
  }

  @Get('oidc/callback')
  @Operation({ ...REDIRECT, id: 'finishOidc', summary: "Take the provider's answer" })
  finish(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    const query = queryOf(request);
    const state = query.get('state') ?? '';
    const attempt = openAttempt(this.keyring, state);
    const secret = sessionTokenOf(request, this.site, OIDC_COOKIE) ?? '';
    const firstPage = this.settings.oidc?.merchants ? '/dashboard' : '/operator';
    return this.redirect(reply, attempt ?? { returnTo: firstPage }, async () => {
      if (!attempt || !canFinish(attempt, secret, this.clock.now())) {
        throw new SignInFailure('expired', 'The sign-in is too old, or began in another browser');
      }
      await this.admit(attempt.app, request);
      const identity = await this.provider.identify(query, checksOf(attempt, state, secret));
      reply.header('Set-Cookie', await this.signIns.open(attempt.app, identity));
      this.outcomes.inc({ outcome: 'signed_in' });
      return this.site.url + attempt.returnTo;
    });
  }

  private start(app: App, request: FastifyRequest, reply: FastifyReply): Promise<void> {
    const query = queryOf(request);
    // A secret that the browser has is kept, so that a sign-in in another of its tabs still works.
    const held = sessionTokenOf(request, this.site, OIDC_COOKIE) ?? '';
    const secret = /^[\w-]{43}$/.test(held) ? held : newSecret();
    const attempt = newAttempt(app, query.get('return_to'), secret, this.clock.now());
    return this.redirect(reply, attempt, async () => {
      await this.admit(app, request);
      const checks = checksOf(attempt, sealAttempt(this.keyring, attempt), secret);
      const prompt = query.get('prompt') === 'login' ? 'login' : undefined;
      const { href } = await this.provider.authorizationUrl(checks, prompt);
      reply.header('Set-Cookie', sessionCookie(this.site, secret, OIDC_COOKIE));
      return href;
    });
  }

  /** Each step calls the provider, so each counts towards the caller's limit. */
  private async admit(app: App, { principal }: FastifyRequest): Promise<void> {
    this.signIns.assertOpen(app);
    const [caller, now] = [existing(principal), this.clock.now()];
    await enforcePublicRateLimit(this.limiter, this.settings, caller, now, 'oidc').catch(
      ifUnavailable(undefined),
    );
  }

  private async redirect(
    reply: FastifyReply,
    { returnTo }: Pick<Attempt, 'returnTo'>,
    step: () => Promise<string>,
  ): Promise<void> {
    const target = await step().catch((error: unknown) => {
      const { failure, message } = asFailure(error);
      this.outcomes.inc({ outcome: failure });
      const level = failure.startsWith('provider_') ? 'warn' : 'info';
      this.logger[level]({ failure, reason: message }, 'single sign-on failed');
      const page = new URL(this.site.url + returnTo);
      page.searchParams.set('sso_error', failure);
      return page.href;
    });
    await reply.header('Referrer-Policy', 'no-referrer').redirect(target, SEE_OTHER);
  }
}

function queryOf({ url }: FastifyRequest): URLSearchParams {
  return new URL(url, 'http://gateway').searchParams;
}
