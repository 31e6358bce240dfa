import { Injectable } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { Refusal } from '#libs/kernel';
import { grants } from '#libs/permissions';
import { permissionFor, type Principal } from '#libs/runtime/http';
import { Site } from '#libs/runtime/settings';
import { assertNotForged, CONSOLE_COOKIE, sessionTokenOf } from '../sessions/cookies.js';
import { actorOf, type Operator } from './operator.js';
import { Operators } from './operators.js';

/** Lets a request into an admin route, by its bearer token or else by the console's cookie. */
@Injectable()
export class OperatorAuthenticator {
  constructor(
    private readonly operators: Operators,
    private readonly site: Site,
  ) {}

  async authenticate(
    request: FastifyRequest,
    token: string | undefined,
    ip: string,
  ): Promise<Principal> {
    const { id, name, permissions } = await (token === undefined
      ? this.inSession(request, ip)
      : this.operators.withToken(token, ip));
    const permission = permissionFor(request);
    if (grants(permissions, permission)) return { actor: actorOf(id), permissions, ip };
    const message = `This needs the scope ${permission}, which "${name}" lacks.`;
    throw new Refusal('insufficient_permissions', message, { permission });
  }

  private async inSession(request: FastifyRequest, ip: string): Promise<Operator> {
    const cookie = sessionTokenOf(request, this.site, CONSOLE_COOKIE);
    const session = await this.operators.findSession(cookie, ip);
    if (!session) {
      const message = cookie
        ? 'The session has ended. Sign in again.'
        : 'Send the header "Authorization: Bearer <admin token>".';
      throw new Refusal('auth_invalid', message);
    }
    assertNotForged(request, session.csrfToken);
    return session.operator;
  }
}
