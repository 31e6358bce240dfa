import { sealedAs, streamId, streamName } from '#libs/contracts';
import { type JsonObject, messageOf, scopeKey } from '#libs/kernel';
import {
  type PublicJwk,
  type ReceiptClaims,
  verifyReceipt,
  verifyReceiptJws,
} from '#libs/protocol';
import type { Keyring } from '#libs/runtime/secrets';
import { type FoundEvent, textIn } from '../log.js';
import type { Findings } from './findings.js';
import type { LogIndex, IndexedEvent } from './log-index.js';

interface DeliveredEvent {
  event: IndexedEvent;
  data: JsonObject;
}

/** Holds each receipt to the keys, to its delivery's stream and to the merchant's secret. */
export class ReceiptVerifier {
  checked = 0;
  hmacsChecked = 0;

  constructor(
    private readonly index: LogIndex,
    private readonly findings: Findings,
    private readonly keys: PublicJwk[],
    private readonly keyring: Keyring | undefined,
  ) {}

  /** Notes what the checks need. They wait, since a damaged stream explains a wrong receipt. */
  admit({ stream, type, data }: FoundEvent, event: IndexedEvent): void {
    if (type === 'DeliveryCreated') {
      const { merchantId, livemode, checksum } = data;
      this.index.note('delivery', stream, { merchantId, livemode, checksum });
    } else if (type === 'MerchantSecretsIssued') {
      const merchantId = streamId('merchant', stream) ?? '';
      this.index.note('secrets', scopeKey({ merchantId, livemode: data.livemode === true }), data);
    } else if (type === 'DeliveryDelivered') {
      this.index.note('receipt', event.place, { event, data });
    }
  }

  check(): void {
    for (const delivered of this.index.notes<DeliveredEvent>('receipt')) {
      const { event } = delivered;
      if (this.findings.touches(event.stream)) continue;
      this.checked++;
      const fault = this.faultOf(delivered);
      if (fault) this.findings.about(event, event.place, 'receipt', `has a bad receipt. ${fault}`);
    }
  }

  private faultOf({ event, data }: DeliveredEvent): string | undefined {
    let claims: ReceiptClaims;
    try {
      claims = verifyReceiptJws(textIn(data.receiptJws) ?? '', this.keys);
    } catch (error) {
      return messageOf(error);
    }
    const created = (this.index.noted('delivery', event.stream) ?? {}) as JsonObject;
    const agreement = {
      delivery_id: claims.deliveryId === streamId('delivery', event.stream),
      // Goods that exist only as they are delivered have their checksum on this event.
      checksum: claims.checksum === (data.checksum ?? created.checksum),
      delivered_at: claims.deliveredAt === data.deliveredAt,
      merchant_id: claims.merchantId === created.merchantId,
      livemode: claims.livemode === created.livemode,
    };
    const differing = Object.entries(agreement).flatMap(([claim, agrees]) => (agrees ? [] : claim));
    if (differing.length > 0) return `The stream has another ${differing.join(', ')}.`;
    if (!this.index.appendFollows(event, claims.streamHash)) {
      return 'Its stream_hash is not that of the events before it, so one of them was altered.';
    }
    return this.hmacFault(claims, textIn(data.receiptSignature) ?? '');
  }

  private hmacFault(claims: ReceiptClaims, signature: string): string | undefined {
    const merchant = streamName('merchant', claims.merchantId);
    if (!this.keyring || this.findings.touches(merchant)) return undefined;
    const secrets = this.index.noted('secrets', scopeKey(claims)) as JsonObject | undefined;
    const sealed = textIn(secrets?.sealedReceiptSecret) ?? '';
    const [, keyId] = sealed.split('.');
    // Another installation's master key says nothing about this receipt.
    if (keyId && !this.keyring.keyIds.includes(keyId)) return undefined;
    let secret: string;
    try {
      secret = this.keyring.open(sealed, sealedAs('receipt-secret', claims));
    } catch {
      return `${merchant} has no receipt secret that the master key opens.`;
    }
    this.hmacsChecked++;
    if (verifyReceipt(claims, secret, signature)) return undefined;
    return "Its HMAC is not that of the merchant's receipt secret.";
  }
}
