import { evolveTerms } from '#libs/domain/directory';
import { existing } from '#libs/kernel';
import type { Projection } from '#libs/runtime/event-sourcing';
import type { MerchantEvent, MerchantProfile } from './merchant.state.js';

export const ALL_MERCHANTS = 'all';

export const MERCHANTS: Projection<MerchantProfile, MerchantEvent> = {
  name: 'merchants',
  fold: { category: 'merchant', evolve },
  indexes: ({ createdAt }) => [{ index: ALL_MERCHANTS, score: Date.parse(createdAt) }],
};

/** Not the merchant's whole state: a list has no use for its key hashes and sealed secrets. */
function evolve(profile: MerchantProfile | undefined, event: MerchantEvent): MerchantProfile {
  if (event.type === 'MerchantTermsChanged') {
    return { ...existing(profile), terms: evolveTerms(profile?.terms, event) };
  }
  if (event.type !== 'MerchantCreated') return existing(profile);
  const { merchantId: id, name, email, createdAt } = event;
  return { id, name, email, createdAt };
}
