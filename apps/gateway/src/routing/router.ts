import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import type { FastifyInstance } from 'fastify';
import { existing, Logger, OperatorError, type ServiceName } from '#libs/kernel';
import { type Route, sendError, SignedPrincipals } from '#libs/runtime/http';
import { Settings } from '#libs/runtime/settings';
import { forward } from './forward.js';
import { Replicas } from './replicas.js';

/** Serves the routes of services that run elsewhere: authenticates here, and forwards. */
@Injectable()
export class Router implements OnApplicationShutdown {
  private readonly opened = new DisposableStack();

  constructor(
    private readonly principals: SignedPrincipals,
    private readonly settings: Settings,
    private readonly logger: Logger,
  ) {}

  mount(server: FastifyInstance, service: ServiceName, routes: Route[]): void {
    if (routes.length === 0) return;
    const urls = this.settings.cluster?.serviceUrls[service];
    if (!urls) {
      throw new OperatorError(`ITPAY_SERVICE_URLS: required to have ${service}=<its URL>`);
    }
    const replicas = this.opened.use(new Replicas(service, urls));
    for (const { method, url, config } of routes) {
      const access = existing(config.access);
      server.route({
        method,
        url,
        // Checking body and query is left to the service, so that both shapes answer alike.
        config: { ...config, body: 'raw', refusesQuery: false },
        errorHandler: (error, _, reply) => sendError(error, reply, this.logger),
        handler: (request, reply) => {
          const claims = { principal: existing(request.principal), access, requestId: request.id };
          const signedPrincipal = this.principals.sign(request.raw, claims);
          return forward(reply, {
            replicas,
            signedPrincipal,
            isSlow: config.body === 'raw' || config.callsOut === true,
          });
        },
      });
    }
  }

  onApplicationShutdown(): void {
    this.opened.dispose();
  }
}
