import { Injectable } from '@nestjs/common';
import type { Merchant, MerchantEvent } from '#libs/contracts';
import { Clock, existing, type Scope } from '#libs/kernel';
import { Idempotency } from '#libs/runtime/event-sourcing';
import type { Repeatable } from '#libs/runtime/http';
import { Keyring } from '#libs/runtime/secrets';
import { Merchants } from '../merchants/merchants.js';
import type { Minted } from './api-key.decider.js';
import { type NewApiKeyView, presentKey } from './api-key.dto.js';
import { KeyMint } from './key-mint.js';

export interface KeyOrder {
  owner: Scope;
  /** The bearer token of whoever asks. */
  credential: string;
  operation: string;
  request: object;
  decide: (merchant: Merchant, minted: Minted, now: number) => MerchantEvent[];
}

/** The one way in which an existing merchant gets a key, whether new or by rotation. */
@Injectable()
export class ApiKeys {
  constructor(
    private readonly merchants: Merchants,
    private readonly idempotency: Idempotency,
    private readonly keyring: Keyring,
    private readonly clock: Clock,
  ) {}

  async issue(order: KeyOrder, repeat: Repeatable): Promise<NewApiKeyView> {
    const { owner, operation, request } = order;
    const mint = new KeyMint(this.keyring, order.credential, repeat.key);
    const merchant = repeat.answer(
      await this.idempotency.create({
        owner: `${mint.owner}.${owner.merchantId}`,
        operation,
        key: repeat.key,
        request,
        repository: this.merchants.repository,
        describe: ({ keys }) => ({ id: existing(keys.at(-1)).id }),
        plan: () => ({
          id: owner.merchantId,
          decide: (before) => order.decide(existing(before), mint.mint(owner), this.clock.now()),
        }),
      }),
    );
    const key = existing(merchant.keys.at(-1));
    return Object.assign(presentKey(key, this.clock.now()), {
      api_key: mint.textOf(owner, key.id),
    });
  }
}
