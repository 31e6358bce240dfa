import type { ServiceDefinition } from '#libs/runtime/event-sourcing';
import { WebhookDispatcherModule } from './webhook-dispatcher.module.js';
import { CALLS } from './calls/calls.projection.js';
import { evolve as evolveEndpoints } from './endpoints/endpoint.decider.js';
import { SERVICE_IDS } from './routing/service-ids.projection.js';

export const WEBHOOK_DISPATCHER: ServiceDefinition = {
  module: WebhookDispatcherModule,
  projections: [CALLS, SERVICE_IDS],
  folds: [{ category: 'endpoints', evolve: evolveEndpoints }],
};
