import { Injectable } from '@nestjs/common';
import {
  fundsHolderOf,
  type Merchant,
  MERCHANT_FOLD,
  type MerchantStatus,
  merchantStatusOf,
  type ModeSecrets,
  sealedAs,
  secretsOf,
  SHOP_FOLD,
  type ShopProfile,
  type TermsInEffect,
  termsInEffect,
} from '#libs/contracts';
import {
  Clock,
  existing,
  hmacSha256,
  isId,
  notFound,
  type Scope,
  scopeKey,
  secretsEqual,
} from '#libs/kernel';
import { Journal, type StreamReader } from '#libs/runtime/event-sourcing';
import { Keyring } from '#libs/runtime/secrets';
import { Settings, Site } from '#libs/runtime/settings';
import { presentSupport, type SellerView } from './seller.dto.js';

/** Merchants, read from the streams that gateway writes. */
@Injectable()
export class MerchantDirectory {
  private readonly merchants: StreamReader<Merchant>;
  private readonly profiles: StreamReader<ShopProfile>;

  constructor(
    journal: Journal,
    private readonly keyring: Keyring,
    private readonly clock: Clock,
    private readonly site: Site,
    private readonly settings: Settings,
  ) {
    this.merchants = journal.reader(MERCHANT_FOLD);
    this.profiles = journal.reader(SHOP_FOLD);
  }

  /** The name that buyers see. It never changes, so any state of the merchant has it. */
  async nameOf(merchantId: string): Promise<string> {
    return existing(await this.merchants.loadAtLeast(merchantId, 0)).name;
  }

  async statusOf(merchantId: string): Promise<MerchantStatus> {
    return merchantStatusOf(existing(await this.merchants.load(merchantId)));
  }

  /** Where mail to the merchant goes. */
  async addressOf(merchantId: string): Promise<string | undefined> {
    const { email, support } = existing(await this.merchants.load(merchantId));
    return email ?? support?.email;
  }

  /** The merchant's own `email` is half of their sign-in, so it never stands in for the contact. */
  async sellerOf(owner: Scope): Promise<SellerView> {
    const [found, profile] = await Promise.all([
      this.merchants.load(owner.merchantId),
      this.profiles.load(scopeKey(owner)),
    ]);
    const merchant = existing(found);
    const secret = owner.livemode ? undefined : this.testShopSecretOf(merchant);
    return {
      name: merchant.name,
      status: merchantStatusOf(merchant),
      support: presentSupport(merchant.support),
      logo_url: profile?.logoId ? this.site.imageUrl(profile.logoId) : null,
      shop_url: this.site.shopUrl(merchant.id, secret),
    };
  }

  /** The shop that an address names: the live one, or with the right secret the test one. */
  async shopAt(merchantId: string, testSecret?: string): Promise<Scope> {
    const merchant = isId('m', merchantId) ? await this.merchants.load(merchantId) : undefined;
    const livemode = testSecret === undefined;
    if (merchant && (livemode || secretsEqual(testSecret, this.testShopSecretOf(merchant)))) {
      return { merchantId, livemode };
    }
    throw notFound('shop', merchantId);
  }

  /** For an id that the operator gave. */
  async scopeFor(merchantId: string, livemode = true): Promise<Scope> {
    const exists = isId('m', merchantId) && (await this.merchants.load(merchantId));
    if (!exists) throw notFound('merchant', merchantId);
    return { merchantId, livemode };
  }

  /** The terms of what the merchant does now, and its status from the same read. */
  async termsOf({
    merchantId,
    livemode,
  }: Scope): Promise<TermsInEffect & { status: MerchantStatus }> {
    const merchant = existing(await this.merchants.load(merchantId));
    const terms = termsInEffect(merchant, this.settings);
    return {
      ...terms,
      status: merchantStatusOf(merchant),
      fundsHeldBy: fundsHolderOf({ ...terms, livemode }),
    };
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

  /** Derived from a secret that never changes, so that the address outlasts a new master key. */
  private testShopSecretOf(merchant: Merchant): string {
    const sealing = sealedAs('receipt-secret', { merchantId: merchant.id, livemode: false });
    const key = this.keyring.open(secretsOf(merchant, false).sealedReceiptSecret, sealing);
    return hmacSha256(Buffer.from(key), 'test-shop').toString('hex', 0, 12);
  }

  private async secrets({ merchantId, livemode }: Scope): Promise<ModeSecrets> {
    return secretsOf(existing(await this.merchants.load(merchantId)), livemode);
  }
}
