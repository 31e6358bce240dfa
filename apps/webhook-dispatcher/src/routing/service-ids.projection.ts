import type { EventIn } from '#libs/contracts';
import { scopeKey } from '#libs/kernel';
import type { Projection } from '#libs/runtime/event-sourcing';

export interface ServiceId {
  serviceId: string;
  owner: string;
  registeredAt: number;
}

/** A stream may begin with the voiding of a claim on a name, and is then never registered. */
const NEVER_REGISTERED: ServiceId = { serviceId: '', owner: '', registeredAt: 0 };

/** Which services a merchant has. Their state is read from their streams. */
export const SERVICE_IDS: Projection<ServiceId, EventIn<'manifest'>> = {
  name: 'webhook-services',
  fold: {
    category: 'manifest',
    evolve: (known, event) =>
      event.type === 'ManifestRegistered'
        ? {
            serviceId: event.serviceId,
            owner: scopeKey(event),
            registeredAt: Date.parse(event.registeredAt),
          }
        : (known ?? NEVER_REGISTERED),
  },
  indexes: ({ owner, registeredAt }) => (owner ? [{ index: owner, score: registeredAt }] : []),
};
