import { Body, Controller, Delete, Get, Param, Post, Req, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { existing } from '#libs/kernel';
import { Operation, type Principal, CurrentPrincipal } from '#libs/runtime/http';
import { Site } from '#libs/runtime/settings';
import { presentMerchant } from '../merchants/merchant.dto.js';
import { Merchants } from '../merchants/merchants.js';
import { assertNotForged, sessionCookie, sessionTokenOf } from './session-cookie.js';
import { SessionView, SetPasswordRequest, SignInLinkView, SignInRequest } from './sign-in.dto.js';
import { type OpenSession, SignIns } from './sign-ins.js';

// No other site can post to these: they take JSON alone, which needs a CORS permission that nobody has.
const SESSION = { access: 'public', returns: SessionView } as const;

@ApiTags('Dashboard')
@Controller('v1')
export class SignInController {
  constructor(
    private readonly signIns: SignIns,
    private readonly merchants: Merchants,
    private readonly site: Site,
  ) {}

  @Post('admin/merchants/:id/sign-in-link')
  @Operation({
    id: 'issueSignInLink',
    summary: "Make a link that sets the merchant's dashboard password",
    description: 'It works for a day, and replaces any earlier link.',
    access: 'admin',
    resource: 'credentials',
    returns: SignInLinkView,
    errors: ['not_found'],
  })
  issueLink(@Param('id') id: string): Promise<SignInLinkView> {
    return this.signIns.issueLink(id);
  }

  @Post('dashboard/password')
  @Operation({
    ...SESSION,
    id: 'setPassword',
    summary: 'Use a sign-in link: set the password, end every session and begin one',
    body: 'json',
    errors: ['invalid_link', 'rate_limit_exceeded'],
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
    errors: ['auth_invalid', 'rate_limit_exceeded'],
  })
  async signIn(
    @CurrentPrincipal() { ip }: Principal,
    @Body() request: SignInRequest,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<SessionView> {
    return this.setCookie(await this.signIns.signIn(request, ip), reply);
  }

  @Get('dashboard/session')
  @Operation({ ...SESSION, id: 'getSession', summary: 'See who is signed in' })
  async get(@Req() request: FastifyRequest): Promise<SessionView> {
    return this.present(await this.signIns.find(sessionTokenOf(request, this.site) ?? ''));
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
    if (!session) return {};
    const merchant = existing(await this.merchants.load(session.merchantId));
    return { merchant: presentMerchant(merchant), csrf_token: session.csrfToken };
  }
}
