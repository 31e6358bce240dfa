import { type EventIn, type EventType, type Fulfillment, goodsId } from '#libs/contracts';
import { isOfUpload } from '#libs/domain/goods';
import { type Scope, scopeOf } from '#libs/kernel';
import type { Projection } from '#libs/runtime/event-sourcing';

export const DELIVERY_ENDINGS: EventType[] = [
  'LinkClosed',
  'DeliveryExpired',
  'DeliveryRevoked',
  'DeliveryFailed',
];

/** Which upload a service, a payment or a delivery needs. Empty once it needs none. */
export interface Use {
  index?: string;
  since?: number;
}

export interface ServiceUse extends Use {
  owner?: Scope;
  name?: string;
}

/** Payments that have succeeded, whose delivery may not exist yet. */
export function paidIndex(goods: string): string {
  return `${goods}:paid`;
}

function useOf(
  owner: Scope,
  order: Pick<Fulfillment, 'checksum' | 'sealedSourceUrl' | 'sealedCallbackUrl'> | undefined,
  at: string,
): Use {
  if (!order || !isOfUpload(order)) return {};
  return { index: goodsId(owner, order.checksum), since: Date.parse(at) };
}

function indexes({ index, since = 0 }: Use): { index: string; score: number }[] {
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
      return { ...useOf(owner, event.fulfillment, at), owner: scopeOf(owner), name: event.name };
    },
  },
  indexes,
};

/** A payment keeps the goods that its service offered when it began. */
export const PAYMENT_USES: Projection<Use & { goods?: string }, EventIn<'payment'>> = {
  name: 'goods-of-payments',
  fold: {
    category: 'payment',
    evolve(use = {}, event) {
      const { goods } = use;
      switch (event.type) {
        case 'PaymentCreated': {
          const created = useOf(event, event.fulfillment, event.createdAt);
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

export const DELIVERY_USES: Projection<Use & { isEncrypted?: boolean }, EventIn<'delivery'>> = {
  name: 'goods-of-deliveries',
  fold: {
    category: 'delivery',
    evolve(use = {}, event) {
      if (event.type === 'DeliveryCreated') {
        return { ...useOf(event, event, event.createdAt), isEncrypted: event.encryption && true };
      }
      const hasOwnCopy = event.type === 'DeliveryReady' && use.isEncrypted === true;
      return hasOwnCopy || DELIVERY_ENDINGS.includes(event.type) ? {} : use;
    },
  },
  indexes,
};
