import { randomBytes } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import {
  DEFAULT_TERMS,
  type Merchant,
  MERCHANT_FOLD,
  type MerchantEvent,
  type MerchantProfile,
  sealedAs,
  secretsOf,
  type SupportContact,
  termsInEffect,
} from '#libs/contracts';
import {
  Clock,
  existing,
  isId,
  newId,
  notFound,
  type Scope,
  scopeKey,
  SECOND_MS,
  timestamp,
} from '#libs/kernel';
import { type Created, Idempotency, Journal, type Repository } from '#libs/runtime/event-sourcing';
import { Keyring } from '#libs/runtime/secrets';
import { Settings, Site } from '#libs/runtime/settings';
import { FULL_PRIVILEGES } from '../keys/privileges.js';
import { KeyGenerator } from '../keys/key-generator.js';
import { MerchantNotices } from './merchant-notices.js';
import {
  type CreateMerchantRequest,
  type CredentialsView,
  type MerchantView,
  type NewMerchantView,
  presentMerchant,
  type SecretsView,
  type WebhookSecretView,
} from './merchant.dto.js';
import { changeSupport } from './support.decider.js';
import { changeTerms, type TermsChange } from './terms.decider.js';
import { termsChangeOf } from './terms.dto.js';

type SecretKind = 'webhook-secret' | 'receipt-secret';

@Injectable()
export class Merchants {
  readonly repository: Repository<Merchant, MerchantEvent>;

  constructor(
    journal: Journal,
    private readonly idempotency: Idempotency,
    private readonly keyring: Keyring,
    private readonly settings: Settings,
    private readonly site: Site,
    private readonly notices: MerchantNotices,
    private readonly clock: Clock,
  ) {
    this.repository = journal.repository(MERCHANT_FOLD);
  }

  load(id: string): Promise<Merchant | undefined> {
    return this.repository.load(id);
  }

  /** For an id that a caller gave. */
  async get(id: string): Promise<Merchant> {
    const merchant = isId('m', id) ? await this.load(id) : undefined;
    if (!merchant) throw notFound('merchant', id);
    return merchant;
  }

  present(merchant: MerchantProfile): MerchantView {
    return presentMerchant(merchant, this.settings);
  }

  async changeTerms(id: string, change: TermsChange): Promise<Merchant> {
    await this.get(id);
    return this.repository.update(id, (merchant) =>
      changeTerms(merchant, change, this.clock.now()).flatMap((event) =>
        this.notices.announce(merchant, event, 'merchant.updated', {
          kind: 'terms',
          url: `${this.site.url}/dashboard/settings`,
          before: termsInEffect(merchant, this.settings),
          after: termsInEffect(MERCHANT_FOLD.evolve(merchant, event), this.settings),
        }),
      ),
    );
  }

  changeSupport(id: string, contact: SupportContact): Promise<Merchant> {
    return this.repository.update(id, (merchant) =>
      changeSupport(merchant, contact, this.clock.now()),
    );
  }

  /** A repeat shows the keys again, so only the same `credential` can make one. */
  async create(
    request: CreateMerchantRequest,
    credential = '',
    key?: string,
  ): Promise<Created<NewMerchantView>> {
    const generator = new KeyGenerator(this.keyring, credential, key);
    const { result: merchant, replayed } = await this.idempotency.create({
      owner: generator.owner,
      operation: 'createMerchant',
      key,
      request,
      repository: this.repository,
      describe: ({ name }) => ({ name }),
      plan: (id = newId('m')) => ({ id, decide: () => this.firstEvents(id, request, generator) }),
    });
    const modes = {
      live: this.credentials(merchant, true, generator),
      test: this.credentials(merchant, false, generator),
    };
    return { result: Object.assign(this.present(merchant), modes), replayed };
  }

  async rotateWebhookSecret(
    owner: Scope,
    overlapSeconds: number,
    key?: string,
  ): Promise<Created<WebhookSecretView>> {
    const { merchantId, livemode } = owner;
    const rotated: MerchantEvent = {
      type: 'WebhookSecretRotated',
      livemode,
      sealedWebhookSecret: this.newSecret('webhook-secret', owner),
      overlapEndsAt: timestamp(this.clock.now() + overlapSeconds * SECOND_MS),
    };
    const { result, replayed } = await this.idempotency.create({
      owner: scopeKey(owner),
      operation: 'rotateWebhookSecret',
      key,
      request: { overlapSeconds },
      repository: this.repository,
      describe: (merchant) => ({
        previous_secret_expires_at: existing(secretsOf(merchant, livemode).overlapEndsAt),
      }),
      plan: () => ({ id: merchantId, decide: () => [rotated] }),
    });
    const { sealedWebhookSecret, overlapEndsAt } = secretsOf(result, livemode);
    const webhook_secret = this.keyring.open(
      sealedWebhookSecret,
      sealedAs('webhook-secret', owner),
    );
    return {
      result: { webhook_secret, previous_secret_expires_at: existing(overlapEndsAt) },
      replayed,
    };
  }

  private firstEvents(
    merchantId: string,
    request: CreateMerchantRequest,
    generator: KeyGenerator,
  ): MerchantEvent[] {
    const { name, email } = request;
    const now = this.clock.now();
    const createdAt = timestamp(now);
    const terms = changeTerms({ terms: DEFAULT_TERMS }, termsChangeOf(request), now);
    const modes = [true, false].flatMap((livemode): MerchantEvent[] => {
      const owner = { merchantId, livemode };
      const sealedWebhookSecret = this.newSecret('webhook-secret', owner);
      const sealedReceiptSecret = this.newSecret('receipt-secret', owner);
      return [
        { type: 'MerchantSecretsIssued', livemode, sealedWebhookSecret, sealedReceiptSecret },
        {
          type: 'ApiKeyIssued',
          livemode,
          ...generator.generate(owner),
          ...FULL_PRIVILEGES,
          issuedAt: createdAt,
        },
      ];
    });
    return [{ type: 'MerchantCreated', merchantId, name, email, createdAt }, ...modes, ...terms];
  }

  /** Hex is also valid base64, which Standard Webhooks libraries expect after the prefix. */
  private newSecret(kind: SecretKind, owner: Scope): string {
    const prefix = kind === 'webhook-secret' ? 'whsec' : 'rcsec';
    return this.keyring.seal(`${prefix}_${randomBytes(32).toString('hex')}`, sealedAs(kind, owner));
  }

  private credentials(
    merchant: Merchant,
    livemode: boolean,
    generator: KeyGenerator,
  ): CredentialsView {
    const { id } = existing(merchant.keys.find((key) => key.livemode === livemode));
    const api_key = generator.textOf({ merchantId: merchant.id, livemode }, id);
    return Object.assign({ api_key }, this.secrets(merchant, livemode));
  }

  secrets(merchant: Merchant, livemode: boolean): SecretsView {
    const owner = { merchantId: merchant.id, livemode };
    const { sealedWebhookSecret, sealedReceiptSecret } = secretsOf(merchant, livemode);
    return {
      webhook_secret: this.keyring.open(sealedWebhookSecret, sealedAs('webhook-secret', owner)),
      receipt_secret: this.keyring.open(sealedReceiptSecret, sealedAs('receipt-secret', owner)),
    };
  }
}
