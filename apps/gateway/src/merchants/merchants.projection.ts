import {
  INACTIVE_MERCHANTS,
  MERCHANT_PROFILE_FOLD,
  type MerchantEvent,
  type MerchantProfile,
  merchantStatusOf,
} from '#libs/contracts';
import type { Projection } from '#libs/runtime/event-sourcing';

export const ALL_MERCHANTS = 'all';

export const MERCHANTS: Projection<MerchantProfile, MerchantEvent> = {
  name: 'merchants',
  fold: MERCHANT_PROFILE_FOLD,
  indexes: (merchant) => [
    { index: ALL_MERCHANTS, score: Date.parse(merchant.createdAt) },
    ...(merchantStatusOf(merchant) === 'active' ? [] : [{ index: INACTIVE_MERCHANTS, score: 0 }]),
  ],
};
