import {
  DELIVERY_UPLOAD_USE_FOLD,
  type EventIn,
  type UploadUse,
  uploadUseOf,
} from '#libs/contracts';
import { type Scope, scopeOf } from '#libs/kernel';
import type { Projection } from '#libs/runtime/event-sourcing';

export interface ServiceUse extends UploadUse {
  owner?: Scope;
  name?: string;
}

/** Payments that have succeeded, whose delivery may not exist yet. */
export function paidIndex(goods: string): string {
  return `${goods}:paid`;
}

function indexes({ index, since = 0 }: UploadUse): { index: string; score: number }[] {
  return index ? [{ index, score: since }] : [];
}

export const SERVICE_USES: Projection<ServiceUse, EventIn<'manifest'>> = {
  name: 'goods-of-services',
  fold: {
    category: 'manifest',
    evolve(use = {}, event) {
      if (event.type === 'ManifestDeleted') return {};
      if (event.type !== 'ManifestRegistered' && event.type !== 'ManifestUpdated') return use;
      const [owner, at] =
        event.type === 'ManifestUpdated'
          ? [use.owner, event.updatedAt]
          : [event, event.registeredAt];
      if (!owner) return use;
      return {
        ...uploadUseOf(owner, event.fulfillment, at),
        owner: scopeOf(owner),
        name: event.name,
      };
    },
  },
  indexes,
};

/** A payment keeps the goods that its service offered when it began. */
export const PAYMENT_USES: Projection<UploadUse & { goods?: string }, EventIn<'payment'>> = {
  name: 'goods-of-payments',
  fold: {
    category: 'payment',
    evolve(use = {}, event) {
      const { goods } = use;
      switch (event.type) {
        case 'PaymentCreated': {
          const created = uploadUseOf(event, event.fulfillment, event.createdAt);
          return { ...created, goods: created.index };
        }
        case 'PaymentSucceeded':
          return goods ? { index: paidIndex(goods), since: Date.parse(event.succeededAt) } : {};
        // It can still be paid late.
        case 'PaymentExpired':
        case 'PaymentFailed':
        case 'PaymentCancelled':
          return { goods };
        case 'RefundSucceeded':
          return event.full ? {} : use;
        default:
          return use;
      }
    },
  },
  indexes,
};

export const DELIVERY_USES: Projection<UploadUse, EventIn<'delivery'>> = {
  name: 'goods-of-deliveries',
  fold: DELIVERY_UPLOAD_USE_FOLD,
  indexes,
};
