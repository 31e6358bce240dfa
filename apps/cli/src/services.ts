import { CRYPTO_WORKER } from '#apps/crypto-worker';
import { DELIVERY } from '#apps/delivery';
import { GATEWAY } from '#apps/gateway';
import { MANIFEST } from '#apps/manifest';
import { PAYMENT_INTENT } from '#apps/payment-intent';
import { RECONCILIATION } from '#apps/reconciliation';
import { WEBHOOK_DISPATCHER } from '#apps/webhook-dispatcher';
import type { ServiceName } from '#libs/kernel';
import type { ReadModelDefinition, ServiceDefinition } from '#libs/runtime/event-sourcing';

export const SERVICES: Record<ServiceName, ServiceDefinition> = {
  gateway: GATEWAY,
  manifest: MANIFEST,
  'payment-intent': PAYMENT_INTENT,
  delivery: DELIVERY,
  'crypto-worker': CRYPTO_WORKER,
  'webhook-dispatcher': WEBHOOK_DISPATCHER,
  reconciliation: RECONCILIATION,
};

export const PROJECTIONS = Object.values(SERVICES).flatMap(({ projections }) => projections);

export function readModelsOf({
  projections,
  eventIndexes = [],
}: ServiceDefinition): ReadModelDefinition[] {
  return [...projections, ...eventIndexes];
}
