import { Injectable } from '@nestjs/common';
import {
  type FundsHolder,
  fundsHolderOf,
  type Merchant,
  MERCHANT_FOLD,
  type ModeSecrets,
  sealedAs,
  secretsOf,
} from '#libs/contracts';
import { Clock, existing, isId, notFound, type Scope } from '#libs/kernel';
import { Journal, type StreamReader } from '#libs/runtime/event-sourcing';
import { Keyring } from '#libs/runtime/secrets';
import { presentSeller, type SellerView } from './seller.dto.js';

/** Merchants, read from the streams that gateway writes. */
@Injectable()
export class MerchantDirectory {
  private readonly merchants: StreamReader<Merchant>;

  constructor(
    journal: Journal,
    private readonly keyring: Keyring,
    private readonly clock: Clock,
  ) {
    this.merchants = journal.reader(MERCHANT_FOLD);
  }

  /** The name that buyers see. It never changes, so any state of the merchant has it. */
  async nameOf(merchantId: string): Promise<string> {
    return existing(await this.merchants.loadAtLeast(merchantId, 0)).name;
  }

  /** The name and the support contact, as buyers see them. */
  async sellerOf(merchantId: string): Promise<SellerView> {
    return presentSeller(existing(await this.merchants.load(merchantId)));
  }

  /** For an id that the operator gave. */
  async liveScopeOf(merchantId: string): Promise<Scope> {
    const exists = isId('m', merchantId) && (await this.merchants.load(merchantId));
    if (!exists) throw notFound('merchant', merchantId);
    return { merchantId, livemode: true };
  }

  /** Who would hold the money of a payment made now. */
  async fundsHeldBy({ merchantId, livemode }: Scope): Promise<FundsHolder> {
    const merchant = livemode ? await this.merchants.load(merchantId) : undefined;
    return fundsHolderOf({ livemode, ...merchant?.terms });
  }

  /** During a rotation the old one comes last, as the protocol's verifier keeps only the last. */
  async webhookSecrets(owner: Scope): Promise<string[]> {
    const secrets = await this.secrets(owner);
    const sealed = [secrets.sealedWebhookSecret];
    if (secrets.overlapEndsAt && this.clock.now() < Date.parse(secrets.overlapEndsAt)) {
      sealed.push(existing(secrets.sealedPreviousWebhookSecret));
    }
    return sealed.map((secret) => this.keyring.open(secret, sealedAs('webhook-secret', owner)));
  }

  async receiptSecret(owner: Scope): Promise<string> {
    const { sealedReceiptSecret } = await this.secrets(owner);
    return this.keyring.open(sealedReceiptSecret, sealedAs('receipt-secret', owner));
  }

  private async secrets({ merchantId, livemode }: Scope): Promise<ModeSecrets> {
    return secretsOf(existing(await this.merchants.load(merchantId)), livemode);
  }
}
