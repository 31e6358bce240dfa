import { MERCHANT_PROFILE_FOLD, type MerchantEvent, type MerchantProfile } from '#libs/contracts';
import type { Projection } from '#libs/runtime/event-sourcing';

export const ALL_MERCHANTS = 'all';

export const MERCHANTS: Projection<MerchantProfile, MerchantEvent> = {
  name: 'merchants',
  fold: MERCHANT_PROFILE_FOLD,
  indexes: ({ createdAt }) => [{ index: ALL_MERCHANTS, score: Date.parse(createdAt) }],
};
