import { Body, Controller, Delete, Get, Post, Req, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Clock, existing } from '#libs/kernel';
import { ROLE_PERMISSIONS } from '#libs/permissions';
import { Operation, type Principal, CurrentPrincipal } from '#libs/runtime/http';
import { Settings, Site } from '#libs/runtime/settings';
import { Merchants } from '../merchants/merchants.js';
import { presentMember } from './member.dto.js';
import { assertNotForged, sessionCookie, sessionTokenOf } from '../sessions/cookies.js';
import { CodeRequest, SessionView, SetPasswordRequest, SignInRequest } from './sign-in.dto.js';
import { type OpenSession, SignIns } from './sign-ins.js';

// No other site can post to these: they take JSON alone, which needs a CORS permission that nobody has.
const SESSION = { access: 'public', returns: SessionView } as const;

@ApiTags('Dashboard')
@Controller('v1')
export class SignInController {
  constructor(
    private readonly signIns: SignIns,
    private readonly merchants: Merchants,
    private readonly settings: Settings,
    private readonly site: Site,
    private readonly clock: Clock,
  ) {}

  @Post('dashboard/password')
  @Operation({
    ...SESSION,
    id: 'setPassword',
    summary: "Use a sign-in link: set the password, end the member's sessions and begin one",
    body: 'json',
    errors: ['invalid_link', 'second_factor_required', 'rate_limit_exceeded'],
  })
  async setPassword(
    @CurrentPrincipal() { ip }: Principal,
    @Body() request: SetPasswordRequest,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<SessionView> {
    return this.setCookie(await this.signIns.setPassword(request, ip), reply);
  }

  @Post('dashboard/session')
  @Operation({
    ...SESSION,
    id: 'signIn',
    summary: 'Sign in',
    body: 'json',
    errors: ['auth_invalid', 'second_factor_required', 'rate_limit_exceeded'],
  })
  async signIn(
    @CurrentPrincipal() { ip }: Principal,
    @Body() request: SignInRequest,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<SessionView> {
    return this.setCookie(await this.signIns.signIn(request, ip), reply);
  }

  @Post('dashboard/session/code')
  @Operation({
    ...SESSION,
    id: 'completeSignIn',
    summary: 'Give the second factor, within 10 minutes of a single sign-on',
    body: 'json',
    errors: ['auth_invalid', 'second_factor_required'],
  })
  async complete(
    @Req() request: FastifyRequest,
    @Body() { code }: CodeRequest,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<SessionView> {
    const token = sessionTokenOf(request, this.site) ?? '';
    return this.setCookie(await this.signIns.answerChallenge(token, code), reply);
  }

  @Get('dashboard/session')
  @Operation({ ...SESSION, id: 'getSession', summary: 'See who is signed in' })
  async get(@Req() request: FastifyRequest): Promise<SessionView> {
    const token = sessionTokenOf(request, this.site) ?? '';
    const session = await this.signIns.find(token);
    const awaitsCode = !session && (await this.signIns.findChallenged(token));
    const view = await this.present(session);
    return awaitsCode ? Object.assign(view, { second_factor_required: true }) : view;
  }

  @Delete('dashboard/session')
  @Operation({ ...SESSION, id: 'signOut', summary: 'Sign out', errors: ['csrf_failed'] })
  async signOut(
    @Req() request: FastifyRequest,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<SessionView> {
    const session = await this.signIns.find(sessionTokenOf(request, this.site) ?? '');
    if (session) {
      assertNotForged(request, session.csrfToken);
      await this.signIns.end(session);
    }
    return this.setCookie(undefined, reply);
  }

  private setCookie(session: OpenSession | undefined, reply: FastifyReply): Promise<SessionView> {
    reply.header('Set-Cookie', sessionCookie(this.site, session?.token));
    return this.present(session);
  }

  private async present(session: OpenSession | undefined): Promise<SessionView> {
    if (!session) return this.settings.oidc?.merchants ? { oidc: true } : {};
    const merchant = existing(await this.merchants.load(session.merchantId));
    return {
      merchant: this.merchants.present(merchant),
      member: presentMember(session.member, this.clock.now()),
      permissions: session.mustSetUpTotp ? [] : ROLE_PERMISSIONS[session.member.role],
      ...(session.mustSetUpTotp && { totp_setup_required: true }),
      csrf_token: session.csrfToken,
    };
  }
}
