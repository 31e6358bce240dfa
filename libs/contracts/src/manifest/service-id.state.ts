import { scopeKey } from '#libs/kernel';
import { foldOf } from '../fold.js';

export interface ServiceId {
  serviceId: string;
  owner: string;
  registeredAt: number;
}

/** The stored documents from which webhook-dispatcher lists a merchant's services. */
export const SERVICE_ID_FOLD = foldOf(
  'manifest',
  (known: ServiceId | undefined, event): ServiceId => {
    switch (event.type) {
      case 'ManifestRegistered': {
        const { serviceId, registeredAt } = event;
        return { serviceId, owner: scopeKey(event), registeredAt: Date.parse(registeredAt) };
      }
      case 'ManifestUpdated':
      case 'ManifestActivated':
      case 'ManifestPaused':
      case 'ManifestResumed':
      case 'ManifestDeprecated':
      case 'ManifestDeleted':
      case 'ManifestNameClaimVoided':
      case 'ManifestTakenDown':
      case 'ManifestRestored':
      case 'WebhookRaised':
      case 'MailRequested':
        // A stream that begins with a voided claim on a name is never registered.
        return known ?? { serviceId: '', owner: '', registeredAt: 0 };
    }
  },
);
