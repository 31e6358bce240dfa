import { isListed, type Manifest, MANIFEST_FOLD, type ManifestEvent } from '#libs/contracts';
import { type Scope, scopeKey } from '#libs/kernel';
import type { Projection } from '#libs/runtime/event-sourcing';

export function listedIndex(owner: Scope): string {
  return `listed:${scopeKey(owner)}`;
}

/** Every live service that the merchant has ever had, deleted ones too. */
export function everLiveIndex(merchantId: string): string {
  return `ever-live:${merchantId}`;
}

export function coverIndex(imageId: string): string {
  return `cover:${imageId}`;
}

export const SHOP_SERVICES: Projection<Manifest, ManifestEvent> = {
  name: 'shop-services',
  fold: MANIFEST_FOLD,
  indexes(manifest) {
    const { livemode, merchantId, coverId, status, createdAt } = manifest;
    return [
      ...(isListed(manifest) ? [listedIndex(manifest)] : []),
      ...(livemode ? [everLiveIndex(merchantId)] : []),
      ...(coverId && status !== 'deleted' ? [coverIndex(coverId)] : []),
    ].map((index) => ({ index, score: Date.parse(createdAt) }));
  },
};
