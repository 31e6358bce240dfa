import { Body, Controller, Delete, Get, Param, Post, Req, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { existing } from '#libs/kernel';
import { CurrentPrincipal, Operation, type Principal } from '#libs/runtime/http';
import { Settings, Site } from '#libs/runtime/settings';
import {
  assertNotForged,
  CONSOLE_COOKIE,
  sessionCookie,
  sessionTokenOf,
} from '../sessions/cookies.js';
import { type ConsoleSession, Operators } from './operators.js';
import { EndedSessionsView, OperatorSessionView, OperatorSignInRequest } from './session.dto.js';

const SESSION = { access: 'public', returns: OperatorSessionView } as const;

@ApiTags('Operators')
@Controller('v1')
export class OperatorSessionController {
  constructor(
    private readonly operators: Operators,
    private readonly settings: Settings,
    private readonly site: Site,
  ) {}

  @Post('operator/session')
  @Operation({
    ...SESSION,
    id: 'signInOperator',
    summary: "Trade a token for the console's cookie",
    description: 'The session lasts 12 hours, and ends sooner if its token does.',
    body: 'json',
    errors: [
      'auth_invalid',
      'auth_revoked',
      'auth_expired',
      'ip_not_allowed',
      'rate_limit_exceeded',
    ],
  })
  async signIn(
    @CurrentPrincipal() { ip }: Principal,
    @Body() { token }: OperatorSignInRequest,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<OperatorSessionView> {
    const session = await this.operators.signIn(await this.operators.withToken(token.trim(), ip));
    reply.header('Set-Cookie', sessionCookie(this.site, session.token, CONSOLE_COOKIE));
    return this.present(session);
  }

  @Get('operator/session')
  @Operation({ ...SESSION, id: 'getOperatorSession', summary: 'See who is in the console' })
  async get(@Req() request: FastifyRequest): Promise<OperatorSessionView> {
    return this.present(await this.find(request));
  }

  @Delete('operator/session')
  @Operation({
    ...SESSION,
    id: 'signOutOperator',
    summary: 'Sign out of the console',
    errors: ['csrf_failed'],
  })
  async signOut(
    @Req() request: FastifyRequest,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<OperatorSessionView> {
    const session = await this.find(request);
    if (session) {
      assertNotForged(request, session.csrfToken);
      await this.operators.signOut(session);
    }
    reply.header('Set-Cookie', sessionCookie(this.site, '', CONSOLE_COOKIE));
    return this.present(undefined);
  }

  @Delete('admin/operators/:id/sessions')
  @Operation({
    id: 'endOperatorSessions',
    summary: 'End every console session of a person, a named token or `admin`',
    description:
      "They must have no scope or address beyond the caller's. Whoever still has access can sign in again.",
    access: 'admin',
    resource: 'tokens',
    returns: EndedSessionsView,
    errors: ['not_found'],
  })
  async endAll(
    @CurrentPrincipal() caller: Principal,
    @Param('id') id: string,
  ): Promise<EndedSessionsView> {
    return { ended: await this.operators.endSessions(await this.operators.behind(caller), id) };
  }

  private find(request: FastifyRequest): Promise<ConsoleSession | undefined> {
    const cookie = sessionTokenOf(request, this.site, CONSOLE_COOKIE);
    return this.operators.findSession(cookie, existing(request.principal).ip);
  }

  private present(session: ConsoleSession | undefined): OperatorSessionView {
    const oidc = Boolean(this.settings.oidc?.operators.length);
    if (!session) return { oidc };
    const { id, name, permissions: scopes } = session.operator;
    return { operator: { id, name, scopes }, csrf_token: session.csrfToken, oidc };
  }
}
