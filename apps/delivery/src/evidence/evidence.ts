import { Injectable } from '@nestjs/common';
import {
  type Delivery,
  DELIVERY_FOLD,
  type DeliveryEvent,
  PAYMENT_FOLD,
  type PaymentEvent,
  streamName,
} from '#libs/contracts';
import { BuyerKeys } from '#libs/domain/buyers';
import { MerchantDirectory, ServiceDirectory, SigningKeys } from '#libs/domain/directory';
import { Clock, existing, hashJson, type Scope, scopeOf, timestamp } from '#libs/kernel';
import { EventStore } from '#libs/ports';
import { Site } from '#libs/runtime/settings';
import { RETENTION_DAYS } from '../access-logs/access-log-keys.js';
import { AccessLog } from '../access-logs/access-log.js';
import { Confirmations } from '../confirmations/confirmations.js';
import { Deliveries } from '../lifecycle/deliveries.js';
import { DeliveryPresenter } from '../lifecycle/delivery.presenter.js';
import { attachmentsOf } from './attachments.js';
import { deliverySection } from './delivery-section.js';
import type { EvidenceAccessLogView, EvidenceReceiptView, EvidenceView } from './evidence.dto.js';
import { paymentSection } from './payment-section.js';
import { decodeChain, presentStored, stateAfter } from './stored-events.js';
import { summaryOf } from './summary.js';
import { timelineOf } from './timeline.js';

export const EVIDENCE_JWS_TYPE = 'itpay-evidence+jws';
const MAX_ACCESS_LOG_ENTRIES = 1000;

type Bundle = Omit<EvidenceView, 'jws'>;

/** The payload of a bundle's JWS. */
export interface EvidenceClaims {
  delivery_id: string;
  merchant_id: string;
  livemode: boolean;
  bundle_sha256: string;
  /** Not in the bundle, so that a printed page and a later JSON of the same facts share a hash. */
  issued_at: string;
}

export interface SignedEvidence {
  document: EvidenceView;
  claims: EvidenceClaims;
  keyId: string;
}

/** Gathers what the gateway knows of one delivery, for someone outside it, and signs that. */
@Injectable()
export class Evidence {
  constructor(
    private readonly store: EventStore,
    private readonly deliveries: Deliveries,
    private readonly presenter: DeliveryPresenter,
    private readonly accessLog: AccessLog,
    private readonly confirmations: Confirmations,
    private readonly merchants: MerchantDirectory,
    private readonly services: ServiceDirectory,
    private readonly signingKeys: SigningKeys,
    private readonly buyers: BuyerKeys,
    private readonly site: Site,
    private readonly clock: Clock,
  ) {}

  async issue(owner: Scope, deliveryId: string): Promise<SignedEvidence> {
    const bundle = await this.gather(await this.deliveries.get(owner, deliveryId));
    const claims = {
      delivery_id: bundle.delivery.id,
      merchant_id: bundle.merchant.id,
      livemode: bundle.livemode,
      bundle_sha256: hashJson(bundle),
      issued_at: timestamp(this.clock.now()),
    };
    const signer = await this.signingKeys.signer();
    const jws = signer.signDocument(EVIDENCE_JWS_TYPE, claims);
    return { document: { ...bundle, jws }, claims, keyId: signer.jwk.kid };
  }

  private async gather({ id, paymentId }: Delivery): Promise<Bundle> {
    const stored = await this.store.read(streamName('delivery', id), 0);
    const deliveryEvents = decodeChain<DeliveryEvent>(stored);
    // Folded from this very read, so that status, receipt and events cannot disagree.
    const delivery = stateAfter(DELIVERY_FOLD, deliveryEvents);
    const ownedPayment = { ...scopeOf(delivery), paymentIntentId: paymentId };
    const [paymentStream, merchantName, service, accessLog, reports] = await Promise.all([
      this.store.read(streamName('payment', paymentId), 0),
      this.merchants.nameOf(delivery.merchantId),
      this.services.find(delivery, delivery.serviceId),
      this.accessLogOf(delivery),
      this.confirmations.ofPayment(ownedPayment),
    ]);
    const paymentEvents = decodeChain<PaymentEvent>(paymentStream);
    const payment = paymentSection(
      await this.buyers.reveal(stateAfter(PAYMENT_FOLD, paymentEvents)),
    );
    const history = { payment, paymentEvents, deliveryEvents };
    const section = deliverySection(await this.presenter.present(delivery));
    return {
      issuer: this.site.url,
      livemode: delivery.livemode,
      summary: summaryOf(delivery, section, history),
      merchant: { id: delivery.merchantId, name: merchantName },
      service: { id: delivery.serviceId, name: existing(service).name },
      payment,
      delivery: section,
      receipt: delivery.receipt && receiptSection(delivery.receipt.jws),
      timeline: timelineOf(history),
      access_log: accessLog,
      confirmations: {
        stated_by: 'merchant',
        note: "These are the merchant's own statements about the payment's order. The gateway recorded when each was made, and has checked neither them nor their attachments.",
        entries: reports,
      },
      events: stored.map((event) => presentStored(event, delivery)),
      attachments: await attachmentsOf(reports, (attachmentId) =>
        this.confirmations.openAttachment(ownedPayment, attachmentId),
      ),
    };
  }

  private async accessLogOf(delivery: Delivery): Promise<EvidenceAccessLogView> {
    const { items, total } = await this.accessLog.excerpt(delivery, MAX_ACCESS_LOG_ENTRIES);
    const truncated = total > MAX_ACCESS_LOG_ENTRIES;
    const notes = [
      truncated &&
        `Only ${items.length} of ${total} requests are here; those that got bytes were chosen first.`,
      `Requests to the link are kept for ${RETENTION_DAYS} days, so older ones are missing.`,
      'Those that got no bytes are logged only up to a daily limit.',
    ];
    const note = notes.filter(Boolean).join(' ');
    return { entries: items, total, truncated, retention_days: RETENTION_DAYS, note };
  }
}

/** Leaves out the HMAC, which a third party cannot check. */
function receiptSection(jws: string): EvidenceReceiptView {
  const payload = Buffer.from(existing(jws.split('.')[1]), 'base64url').toString();
  const { delivered_at, checksum, stream_hash } = JSON.parse(payload) as EvidenceReceiptView;
  return { delivered_at, checksum, stream_hash, jws };
}
