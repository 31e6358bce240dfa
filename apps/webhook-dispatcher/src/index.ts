import type { ServiceDefinition } from '#libs/runtime/event-sourcing';
import { CALLS } from './calls/calls.projection.js';
import { BACKLOGS } from './endpoints/backlogs.projection.js';
import { BROADCASTS } from './routing/broadcasts.projection.js';
import { SERVICE_IDS } from './routing/service-ids.projection.js';
import { WebhookDispatcherModule } from './webhook-dispatcher.module.js';

export { domainOf, transportTo } from './mail/mail-sender.js';
export { failureOf, type SmtpError } from './mail/smtp-failure.js';

export const WEBHOOK_DISPATCHER: ServiceDefinition = {
  module: WebhookDispatcherModule,
  projections: [CALLS, BROADCASTS, SERVICE_IDS, BACKLOGS],
};
