import { useQuery } from '@tanstack/react-query';
import type { Delivery, Encryption, Item } from '../gateway/api.js';

export interface Access {
  /** The gateway's link, or for a callback the seller's own. */
  url: string;
  expiresAt: string;
  items?: Item[];
  /** With the recipient's public key, which a list of deliveries leaves out. */
  encryption?: Encryption;
}

/** What the buyer's credential can do: a payment's client secret, or one delivery's link. */
export interface DeliverySource {
  access: (deliveryId: string) => Promise<Access>;
  /** Asks the gateway at once, and puts the answer on the page. */
  reread: (deliveryId: string) => Promise<Delivery | undefined>;
  /** Only the payer may, since a link can be passed on. */
  confirm?: (deliveryId: string) => Promise<unknown>;
  /** Likewise. Resolves once the new delivery is on the page. */
  reissue?: (deliveryId: string) => Promise<void>;
  /** The purchase was free, so its "refund" returned no money. */
  isTakenBack?: boolean;
}

export interface GoodsProps {
  source: DeliverySource;
  delivery: Delivery;
  /** By the gateway's clock. */
  now: string;
}

export interface AccessState {
  /** There only while it leads to the goods. */
  access?: Access;
  isOver: boolean;
  /** The gateway has put the request off, and it will be made again. */
  isDelayed: boolean;
}

/** The gateway allows a payer ten of these a minute, so it is asked again only when the goods change. */
export function useAccess({ source, delivery, now }: GoodsProps, enabled: boolean): AccessState {
  const { id, items, goods, download } = delivery;
  const { data, error, failureCount } = useQuery({
    queryKey: ['access', id, items && goods.checksum, download?.awaiting_repair],
    queryFn: () => source.access(id),
    staleTime: Infinity,
    gcTime: 0,
    enabled,
  });
  // A file's delivery says itself whether its link works, which it may for a while after it expires.
  const hasLapsed = !download && data && Date.parse(data.expiresAt) <= Date.parse(now);
  const isOver = !enabled || error !== null || hasLapsed === true;
  return { access: isOver ? undefined : data, isOver, isDelayed: !isOver && failureCount > 0 };
}

/** It ran out before the buyer came for it, so a new link takes nothing of their allowance. */
export function isMissedEdition({ edition_id, expiry_reason }: Delivery): boolean {
  return edition_id !== undefined && expiry_reason === 'ttl';
}

/** Its keys are hidden, and a reissue that costs the buyer nothing brings them back. */
export function canShowAgain({ items, free_reissue }: Delivery): boolean {
  return items !== undefined && free_reissue === true;
}

/** A file's name, or the names of the items. */
export function nameOf({ goods, items }: Delivery): string | undefined {
  return items?.map(({ name }) => name).join(', ') ?? goods.filename;
}

/** Changes whenever something has happened to the delivery. */
export function progressOf({ id, status, downloads, download }: Delivery): string {
  return JSON.stringify([id, status, downloads, download]);
}
