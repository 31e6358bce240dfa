import { existing, type JsonObject, type Scope } from '#libs/kernel';
import type { EventIn, EventOf, MerchantAccess, PreparedGoods } from '../catalogue.js';
import { foldOf } from '../fold.js';
import { type DeliveryItem, evolveItems, itemsOf } from './item.state.js';
import { evolveUsage, type LinkUsage, UNUSED_LINK } from './link-usage.state.js';
import type { Reissue, Replacement } from './reissue.js';

export const DELIVERY_STATUSES = [
  'pending',
  'preparing',
  'encrypting',
  'ready',
  'delivered',
  'confirmed',
  'expired',
  'revoked',
  'failed',
] as const;

export type DeliveryStatus = (typeof DELIVERY_STATUSES)[number];
export type DeliveryEvent = EventIn<'delivery'>;

/** What a link's signature is made from. */
export interface LinkSeed {
  nonce: string;
  keyId: string;
  expiresAt: string;
}

export interface DownloadLink extends LinkSeed {
  goods: PreparedGoods;
  readyAt: string;
  /** Takes the place of the signed `expiresAt`, once the link has had to wait for a repair. */
  extendedTo?: string;
  isSuspended?: boolean;
}

export interface Receipt {
  signature: string;
  jws: string;
  deliveredAt: string;
  /** Of a delivery of items, whose goods were not known beforehand. */
  checksum?: string;
}

export interface Delivery extends Scope {
  id: string;
  paymentId: string;
  serviceId: string;
  type: string;
  goodsType: string;
  checksum: string;
  ttlSeconds: number;
  filename?: string;
  filenameFromUrl?: boolean;
  keyDerivation?: string;
  recipientKey?: string;
  sealedSourceUrl?: string;
  sealedCallbackUrl?: string;
  withoutPreparation?: boolean;
  metadata: JsonObject;
  buyerKeyId?: string;
  sealedPersonal?: string;
  /** When its buyer was erased. */
  erasedAt?: string;
  status: DeliveryStatus;
  link?: DownloadLink;
  maxDownloads: number;
  usage: LinkUsage;
  /** Empty unless it delivers keys or licences. */
  items: DeliveryItem[];
  /** Where the buyer sees the items, and until when. */
  showing?: { link: LinkSeed; until: string };
  receipt?: Receipt;
  merchantAccess?: MerchantAccess;
  /** Nobody has been shown the keys, or the merchant's URL, that the last receipt covers. */
  awaitsShowing?: true;
  confirmedAt?: string;
  expiry?: { reason: string; at: string };
  revocation?: { reason: string; at: string; followsReissue?: true };
  failure?: { code: string; message: string };
  /** When the operator took that failure off the list of problems. */
  dismissedAt?: string;
  /** Set if it replaces another delivery. */
  reissue?: Reissue;
  /** Set once another delivery replaces it. */
  replacement?: Replacement;
  editionId?: string;
  /** Which block of its payment's bundle it delivers, counting from 0. */
  block?: number;
  /** Its buyer has been mailed about that edition. */
  isEditionMailed?: true;
  webhookCount: number;
  beganAt: string;
  paidAt: string;
  createdAt: string;
  updatedAt: string;
}

export function linkExpiresAt({ extendedTo, expiresAt }: DownloadLink): string {
  return extendedTo ?? expiresAt;
}

export function isBeingPrepared({ status }: Delivery): boolean {
  return status === 'pending' || status === 'preparing' || status === 'encrypting';
}

export const DELIVERY_FOLD = foldOf('delivery', evolve);

/** The documents of the `deliveries` read model, which leave out the recipient's key. */
export const DELIVERY_DOCUMENT_FOLD: typeof DELIVERY_FOLD = {
  ...DELIVERY_FOLD,
  evolve: (delivery, event) => ({ ...evolve(delivery, event), recipientKey: undefined }),
};

function evolve(delivery: Delivery | undefined, event: DeliveryEvent): Delivery {
  if (event.type === 'DeliveryCreated') return created(event);
  const after = { ...existing(delivery) };
  after.usage = evolveUsage(after.usage, event, after.link?.goods.size ?? 0);
  after.items = evolveItems(after.items, event);
  const withStatus = (
    status: DeliveryStatus,
    updatedAt: string,
    more?: Partial<Delivery>,
  ): Delivery => Object.assign(after, more, { status, updatedAt });
  switch (event.type) {
    case 'DeliveryPreparing':
      return withStatus('preparing', event.startedAt);
    case 'DeliveryEncrypting':
      return withStatus('encrypting', event.startedAt);
    case 'DeliveryReady': {
      const { linkNonce: nonce, linkKeyId: keyId, expiresAt, readyAt } = event;
      const link = { goods: existing(event.goods), nonce, keyId, expiresAt, readyAt };
      const filename = (after.filenameFromUrl ? link.goods.filename : undefined) ?? after.filename;
      return withStatus('ready', event.readyAt, { link, filename });
    }
    case 'DeliveryDelivered': {
      const { receiptSignature: signature, receiptJws: jws, deliveredAt, checksum } = event;
      const receipt = { signature, jws, deliveredAt, checksum };
      const { merchantAccess } = event;
      if (event.tracksHandover && !after.link) after.awaitsShowing = true;
      return withStatus('delivered', deliveredAt, {
        receipt,
        merchantAccess,
        confirmedAt: undefined,
      });
    }
    case 'OrderSettled': {
      const { linkNonce: nonce, linkKeyId: keyId, expiresAt } = event;
      const link = after.showing?.link ?? { nonce, keyId, expiresAt };
      after.showing = { link, until: expiresAt };
      return after;
    }
    case 'ItemRetryRequested':
      return withStatus(after.status === 'failed' ? 'preparing' : after.status, event.requestedAt, {
        failure: undefined,
      });
    case 'LinkSuspended':
    case 'LinkResumed': {
      const isSuspended = event.type === 'LinkSuspended';
      after.link = { ...existing(after.link), extendedTo: event.expiresAt, isSuspended };
      return after;
    }
    case 'GoodsShown':
      after.awaitsShowing = undefined;
      return after;
    case 'DeliveryConfirmed':
      return withStatus('confirmed', event.confirmedAt, { confirmedAt: event.confirmedAt });
    case 'DeliveryExpired': {
      const expiry = { reason: event.reason, at: event.expiredAt };
      return withStatus('expired', expiry.at, { expiry });
    }
    case 'DeliveryRevoked': {
      const revocation = {
        reason: event.reason,
        at: event.revokedAt,
        ...(after.replacement && { followsReissue: true as const }),
      };
      return withStatus('revoked', revocation.at, { revocation });
    }
    case 'DeliveryFailed': {
      const failure = { code: event.code, message: event.message };
      delete after.dismissedAt;
      return withStatus('failed', event.failedAt, { failure });
    }
    case 'ItemFailed':
      delete after.dismissedAt;
      return after;
    case 'ProblemDismissed':
      after.dismissedAt = event.dismissedAt;
      return after;
    case 'DeliveryReissued': {
      const { type, ...replacement } = event;
      const at = event.reissuedAt;
      // Programs that know nothing of reissues must not take its dead link for a ready one.
      return after.status === 'ready'
        ? withStatus('expired', at, { replacement, expiry: { reason: 'reissued', at } })
        : withStatus(after.status, at, { replacement });
    }
    case 'RecipientErased': {
      const { buyerKeyId, sealedPersonal, ...rest } = after;
      return { ...rest, metadata: {}, erasedAt: event.erasedAt };
    }
    case 'MailRequested':
      if (event.kind === 'edition') after.isEditionMailed = true;
      return after;
    case 'WebhookRaised':
      after.webhookCount = event.sequence;
      return after;
    // These change only `usage` or `items`.
    case 'DownloadStarted':
    case 'DownloadAdvanced':
    case 'DownloadFinished':
    case 'DownloadAbandoned':
    case 'CopyDelivered':
    case 'LinkClosed':
    case 'CallbackRequested':
    case 'ItemCompleted':
      return after;
  }
}

function created(event: EventOf<'DeliveryCreated'>): Delivery {
  return {
    merchantId: event.merchantId,
    livemode: event.livemode,
    id: event.deliveryId,
    paymentId: event.paymentIntentId,
    serviceId: event.serviceId,
    type: event.deliveryType,
    goodsType: event.goodsType,
    checksum: event.checksum,
    ttlSeconds: event.ttlSeconds,
    filename: event.filename,
    filenameFromUrl: event.filenameFromUrl,
    keyDerivation: event.encryption?.keyDerivation,
    recipientKey: event.encryption?.recipientKey,
    sealedSourceUrl: event.sealedSourceUrl,
    sealedCallbackUrl: event.sealedCallbackUrl,
    withoutPreparation: event.withoutPreparation,
    metadata: event.metadata ?? {},
    buyerKeyId: event.buyerKeyId,
    sealedPersonal: event.sealedPersonal,
    reissue: event.reissue,
    editionId: event.editionId,
    block: event.block,
    status: 'pending',
    maxDownloads: event.maxDownloads ?? 1,
    usage: UNUSED_LINK,
    items: itemsOf(event),
    webhookCount: 0,
    beganAt: event.beganAt,
    paidAt: event.paidAt,
    createdAt: event.createdAt,
    updatedAt: event.createdAt,
  };
}
