import { Injectable } from '@nestjs/common';
import { type Delivery, sealedAs } from '#libs/contracts';
import { type BuyerKey, BuyerKeys } from '#libs/domain/buyers';
import { PaymentDirectory } from '#libs/domain/directory';
import { ENCRYPTION_ALGORITHM } from '#libs/domain/fulfillment';
import { Clock, inSeconds } from '#libs/kernel';
import { presentTimestamps } from '#libs/runtime/http';
import { Keyring } from '#libs/runtime/secrets';
import { downloadAgainUntil, isAccessible } from '../downloads/link-rules.js';
import { isSuspended } from '../downloads/suspension.decider.js';
import { ItemPresenter } from '../dynamic/item.presenter.js';
import { Links } from '../links/links.js';
import { MERCHANT, obstacleTo } from '../reissues/reissue.decider.js';
import type { AccessView, DeliveryView, DownloadView, EncryptionView } from './delivery.dto.js';

@Injectable()
export class DeliveryPresenter {
  constructor(
    private readonly links: Links,
    private readonly keyring: Keyring,
    private readonly buyers: BuyerKeys,
    private readonly items: ItemPresenter,
    private readonly payments: PaymentDirectory,
    private readonly clock: Clock,
  ) {}

  async present(delivery: Delivery): Promise<DeliveryView> {
    return this.heedRefund(delivery, this.presentWith(await this.buyers.of(delivery), delivery));
  }

  presentWith(
    key: BuyerKey,
    delivery: Delivery,
    items = this.items.presentWith(key, delivery),
  ): DeliveryView {
    const { receipt, sealedCallbackUrl, link, showing } = delivery;
    const isFile = sealedCallbackUrl === undefined && delivery.items.length === 0;
    const isComplete = items.every(({ status }) => status === 'completed');
    return {
      id: delivery.id,
      payment_intent_id: delivery.paymentId,
      type: delivery.type,
      status: delivery.status,
      goods: {
        type: delivery.goodsType,
        checksum: delivery.checksum || receipt?.checksum,
        ttl_seconds: delivery.ttlSeconds,
        filename: delivery.filename,
        max_downloads: isFile ? delivery.maxDownloads : undefined,
        size: link?.goods.size,
      },
      downloads: isFile ? delivery.usage.copies : undefined,
      download: link && this.download(delivery),
      items: items.length > 0 ? items : undefined,
      order_status: showing && (isComplete ? 'completed' : 'partially_completed'),
      access: this.access(delivery),
      encryption: encryption(delivery),
      receipt: receipt && {
        signature: receipt.signature,
        algorithm: 'hmac-sha256',
        delivered_at: receipt.deliveredAt,
        jws: receipt.jws,
      },
      callback_url:
        sealedCallbackUrl && this.keyring.open(sealedCallbackUrl, sealedAs('call-url', delivery)),
      failure: delivery.failure,
      confirmed_at: delivery.confirmedAt,
      expiry_reason: delivery.expiry?.reason,
      expired_at: delivery.expiry?.at,
      reason: delivery.revocation?.reason,
      revoked_at: delivery.revocation?.at,
      reissue_of: delivery.reissue?.replacesId,
      reissued_as: delivery.replacement?.successorId,
      reissued_at: delivery.replacement?.reissuedAt,
      reissued_by: delivery.replacement?.requestedBy,
      can_reissue: obstacleTo(delivery, MERCHANT, this.clock.now()) === undefined,
      edition_id: delivery.editionId,
      fulfillment_index: delivery.block,
      metadata: key.revealDelivery(delivery).metadata,
      ...presentTimestamps(delivery),
    };
  }

  /** With the deliverables that are too long for a list. */
  async presentWhole(delivery: Delivery): Promise<DeliveryView> {
    const key = await this.buyers.of(delivery);
    const items = await this.items.presentWhole(delivery);
    return this.heedRefund(delivery, this.presentWith(key, delivery, items));
  }

  /** A refund leaves no mark on a delivery that was revoked before it, so only the payment tells. */
  private async heedRefund(delivery: Delivery, view: DeliveryView): Promise<DeliveryView> {
    if (!view.can_reissue || !delivery.revocation) return view;
    const refundId = await this.payments.revokingRefundId(delivery);
    return Object.assign(view, { can_reissue: refundId === undefined });
  }

  private download(delivery: Delivery): DownloadView {
    const now = this.clock.now();
    const againUntil = downloadAgainUntil(delivery, now);
    return {
      running: delivery.usage.running.length > 0,
      started: delivery.usage.started,
      available: isAccessible(delivery, now),
      awaiting_repair: isSuspended(delivery) || undefined,
      again_until: againUntil && inSeconds(againUntil),
    };
  }

  private access(delivery: Delivery): AccessView | undefined {
    const { merchantAccess, showing } = delivery;
    const link = delivery.link ?? showing?.link;
    if (link) {
      const { url, pageUrl } = this.links.urls(delivery, link);
      return {
        url,
        page_url: pageUrl,
        expires_at: showing?.until ?? delivery.link?.extendedTo ?? link.expiresAt,
        method: 'GET',
      };
    }
    if (!merchantAccess) return undefined;
    const url = this.keyring.open(merchantAccess.sealedUrl, sealedAs('access-url', delivery));
    return { url, expires_at: merchantAccess.expiresAt, method: 'GET' };
  }
}

function encryption({ keyDerivation, link }: Delivery): EncryptionView | undefined {
  if (!keyDerivation) return undefined;
  return {
    algorithm: ENCRYPTION_ALGORITHM,
    key_derivation: keyDerivation,
    ephemeral_public_key: link?.goods.ephemeralPublicKey,
    salt: link?.goods.salt,
  };
}
