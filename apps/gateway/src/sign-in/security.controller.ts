import { Body, Controller, Delete, Get, Post, Req } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { Clock, type ErrorCode } from '#libs/kernel';
import { Operation } from '#libs/runtime/http';
import { Site } from '#libs/runtime/settings';
import { newTotpSecret } from './codes.js';
import { OwnSecurity } from './own-security.js';
import {
  ChangePasswordRequest,
  EnableTotpRequest,
  presentSecurity,
  RecoveryCodesView,
  SecurityView,
  TotpSecretView,
} from './security.dto.js';
import { assertNotForged, sessionTokenOf } from '../sessions/cookies.js';
import { sessionEnded } from './sign-in.decider.js';
import { CodeRequest } from './sign-in.dto.js';
import { type OpenSession, SignIns } from './sign-ins.js';
import type { Member } from './team.state.js';

const errors: ErrorCode[] = ['auth_invalid', 'csrf_failed', 'invalid_state'];
// These check the cookie themselves: no key may call them, and neither a role nor a suspension bars them.
const OWN = { access: 'public', returns: SecurityView, errors } as const;

@ApiTags('Dashboard')
@Controller('v1/dashboard/security')
export class SecurityController {
  constructor(
    private readonly signIns: SignIns,
    private readonly security: OwnSecurity,
    private readonly site: Site,
    private readonly clock: Clock,
  ) {}

  @Get()
  @Operation({ ...OWN, id: 'getSecurity', summary: 'See how you sign in, and your sessions' })
  get(@Req() request: FastifyRequest): Promise<SecurityView> {
    return this.after(request, ({ member }) => member);
  }

  @Post('password')
  @Operation({
    ...OWN,
    id: 'changePassword',
    summary: 'Change your password, and end your other sessions',
    body: 'json',
  })
  changePassword(
    @Req() request: FastifyRequest,
    @Body() body: ChangePasswordRequest,
  ): Promise<SecurityView> {
    return this.after(request, (session) => this.security.changePassword(session, body));
  }

  @Delete('sessions')
  @Operation({ ...OWN, id: 'endOtherSessions', summary: 'End your other sessions' })
  endOtherSessions(@Req() request: FastifyRequest): Promise<SecurityView> {
    return this.after(request, (session) => this.security.endOtherSessions(session));
  }

  @Post('totp/secret')
  @Operation({
    ...OWN,
    id: 'createTotpSecret',
    summary: 'Draw a secret for an authenticator app',
    description: 'Nothing is stored until it is confirmed.',
    returns: TotpSecretView,
  })
  async createSecret(@Req() request: FastifyRequest): Promise<TotpSecretView> {
    const { member, merchantId } = await this.sessionOf(request);
    return newTotpSecret(member.email ?? merchantId);
  }

  @Post('totp')
  @Operation({
    ...OWN,
    id: 'enableTotp',
    summary: 'Turn on your second factor, and end your other sessions',
    body: 'json',
    returns: RecoveryCodesView,
  })
  async enableTotp(
    @Req() request: FastifyRequest,
    @Body() body: EnableTotpRequest,
  ): Promise<RecoveryCodesView> {
    return { recovery_codes: await this.security.enableTotp(await this.sessionOf(request), body) };
  }

  @Post('totp/disable')
  @Operation({ ...OWN, id: 'disableTotp', summary: 'Turn off your second factor', body: 'json' })
  disableTotp(
    @Req() request: FastifyRequest,
    @Body() { code }: CodeRequest,
  ): Promise<SecurityView> {
    return this.after(request, (session) => this.security.disableTotp(session, code));
  }

  @Post('recovery-codes')
  @Operation({
    ...OWN,
    id: 'replaceRecoveryCodes',
    summary: 'Replace your recovery codes',
    body: 'json',
    returns: RecoveryCodesView,
  })
  async replaceRecoveryCodes(
    @Req() request: FastifyRequest,
    @Body() { code }: CodeRequest,
  ): Promise<RecoveryCodesView> {
    const session = await this.sessionOf(request);
    return { recovery_codes: await this.security.replaceRecoveryCodes(session, code) };
  }

  private async after(
    request: FastifyRequest,
    work: (session: OpenSession) => Member | Promise<Member>,
  ): Promise<SecurityView> {
    const session = await this.sessionOf(request);
    return presentSecurity(await work(session), session.sessionId, this.clock.now());
  }

  private async sessionOf(request: FastifyRequest): Promise<OpenSession> {
    const session = await this.signIns.find(sessionTokenOf(request, this.site) ?? '');
    if (!session) throw sessionEnded();
    assertNotForged(request, session.csrfToken);
    return session;
  }
}
