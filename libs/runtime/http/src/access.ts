import type { IncomingMessage } from 'node:http';
import { createParamDecorator, type ExecutionContext } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { existing, type Scope } from '#libs/kernel';
import type { OperatorResource, Resource, Role } from '#libs/permissions';

/**
 * The credential that a route demands. `payer` takes a merchant's key or a payment's client secret.
 * `optional` is public, but knows the merchant if a key is sent.
 */
export type Access = 'public' | 'optional' | 'payer' | 'merchant' | 'admin';

/** Another API that a route imitates, in where the key goes and in how errors look. */
export type Dialect = 'paymentwall';

export const PAYMENTWALL_KEY_HEADER = 'x-apikey';

export interface Principal {
  /** Recorded on the events that the request causes. */
  actor: string;
  /** Set for a merchant's key and for a client secret. */
  scope?: Scope;
  /** Set for a merchant's key, and not for a dashboard session. */
  keyId?: string;
  /** Set for a dashboard session. */
  role?: Role;
  /** Of a key, a member's role or an operator. */
  permissions?: string[];
  /** Set for a client secret: the one payment that it opens. */
  paymentId?: string;
  /** The caller's address, as the gateway saw it. */
  ip: string;
}

export abstract class Authenticator {
  /** Rejects with a `Refusal` unless the request has that kind of credential. */
  abstract authenticate(request: FastifyRequest, access: Access): Principal | Promise<Principal>;

  /** The id that the request was given on its way here, if that can be trusted. */
  requestIdOf?(request: IncomingMessage): string | undefined;
}

declare module 'fastify' {
  interface FastifyContextConfig {
    access?: Access;
    /** The resource for which the caller needs a permission. */
    resource?: Resource | OperatorResource;
    roles?: readonly Role[];
    whileSuspended?: true | 'repeat';
    /** It is a GET, but needs the permission to write. */
    needsWrite?: boolean;
    /** What the route takes as its body; JSON if not said. */
    body?: 'raw' | 'none';
    /** Any query parameter is an unknown field. */
    refusesQuery?: boolean;
    crossOrigin?: boolean;
    callsOut?: boolean;
    creates?: boolean;
    showsAllTo?: string;
    dialect?: Dialect;
  }

  interface FastifyRequest {
    principal: Principal | null;
    /** Its idempotency key was first sent with another credential. */
    repeatsAnother: boolean;
  }
}

/** The merchant and mode of the request's key. */
export const Caller = createParamDecorator((_: unknown, context: ExecutionContext): Scope => {
  const scope = context.switchToHttp().getRequest<FastifyRequest>().principal?.scope;
  if (!scope) throw new Error('@Caller() needs a route with merchant access');
  return scope;
});

/** The whole principal, for a route that serves more than one kind of caller. */
export const CurrentPrincipal = createParamDecorator(
  (_: unknown, context: ExecutionContext): Principal =>
    existing(context.switchToHttp().getRequest<FastifyRequest>().principal),
);

/** A client secret opens its own payment and no other of the merchant's. */
export function mayOpenPayment({ paymentId }: Principal, id: string): boolean {
  return paymentId === undefined || paymentId === id;
}

/** A GET needs its resource's `:read`, and all else its `:write`. */
export function permissionFor({ method, routeOptions }: FastifyRequest): string {
  const { resource, needsWrite } = routeOptions.config;
  const isRead = !needsWrite && (method === 'GET' || method === 'HEAD');
  return `${existing(resource)}:${isRead ? 'read' : 'write'}`;
}
