import { type ManifestEvent, SERVICE_ID_FOLD, type ServiceId } from '#libs/contracts';
import type { Projection } from '#libs/runtime/event-sourcing';

/** Which services a merchant has. Their state is read from their streams. */
export const SERVICE_IDS: Projection<ServiceId, ManifestEvent> = {
  name: 'webhook-services',
  fold: SERVICE_ID_FOLD,
  indexes: ({ owner, registeredAt }) => (owner ? [{ index: owner, score: registeredAt }] : []),
};
