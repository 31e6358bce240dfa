import { type Scope, scopeOf } from '#libs/kernel';
import { type UploadUse, uploadUseOf } from '../crypto-worker/upload-use.js';
import { foldOf } from '../fold.js';
import type { ManifestEvent } from './manifest.state.js';
import { allBlocksOf } from './prices.js';

export interface ServiceUploadUse extends UploadUse {
  owner?: Scope;
  name?: string;
}

/** The documents of crypto-worker's `goods-of-services` read model. */
export const SERVICE_UPLOAD_USE_FOLD = foldOf('manifest', evolve);

function evolve(use: ServiceUploadUse | undefined = {}, event: ManifestEvent): ServiceUploadUse {
  switch (event.type) {
    case 'ManifestRegistered': {
      const { registeredAt, name } = event;
      return {
        ...uploadUseOf(event, allBlocksOf(event), registeredAt),
        owner: scopeOf(event),
        name,
      };
    }
    case 'ManifestUpdated': {
      const { owner } = use;
      const { updatedAt, name } = event;
      return owner ? { ...uploadUseOf(owner, allBlocksOf(event), updatedAt), owner, name } : use;
    }
    case 'ManifestDeleted':
      return {};
    case 'ManifestActivated':
    case 'ManifestPaused':
    case 'ManifestResumed':
    case 'ManifestDeprecated':
    case 'ManifestNameClaimVoided':
    case 'ManifestTakenDown':
    case 'ManifestRestored':
    case 'WebhookRaised':
    case 'MailRequested':
      return use;
  }
}
