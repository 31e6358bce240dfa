import { Injectable } from '@nestjs/common';
import type { Delivery, Receipt } from '#libs/contracts';
import { MerchantDirectory, SigningKeys } from '#libs/domain/directory';
import { scopeOf, timestamp } from '#libs/kernel';
import { signReceipt } from '#libs/protocol';

/** `checksum` is for goods that exist only as they are delivered. */
export type IssueReceipt = (now: number, streamHash: string, checksum?: string) => Receipt;

@Injectable()
export class Receipts {
  constructor(
    private readonly keys: SigningKeys,
    private readonly merchants: MerchantDirectory,
  ) {}

  /** Fetches the merchant's secret beforehand, because a decision cannot wait for it. */
  async issuerFor(delivery: Delivery): Promise<IssueReceipt> {
    const [secret, signer] = await Promise.all([
      this.merchants.receiptSecret(delivery),
      this.keys.signer(),
    ]);
    return (now, streamHash, checksum) => {
      const deliveredAt = timestamp(now);
      const facts = {
        deliveryId: delivery.id,
        checksum: checksum ?? delivery.checksum,
        deliveredAt,
      };
      const jws = signer.sign({ ...facts, ...scopeOf(delivery), streamHash });
      return { signature: signReceipt(facts, secret), jws, deliveredAt, checksum };
    };
  }
}
