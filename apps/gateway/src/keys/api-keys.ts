import { Injectable } from '@nestjs/common';
import type { Merchant, MerchantEvent } from '#libs/contracts';
import { Clock, existing, type Scope } from '#libs/kernel';
import { Idempotency } from '#libs/runtime/event-sourcing';
import type { IdempotentRequest } from '#libs/runtime/http';
import { Keyring } from '#libs/runtime/secrets';
import { Merchants } from '../merchants/merchants.js';
import type { HashedKey } from './api-key.decider.js';
import { type NewApiKeyView, presentKey } from './api-key.dto.js';
import { KeyGenerator } from './key-generator.js';

export interface KeyRequest {
  owner: Scope;
  /** The bearer token of whoever asks. */
  credential: string;
  operation: string;
  request: object;
  decide: (merchant: Merchant, hashed: HashedKey, now: number) => MerchantEvent[];
}

/** Issues keys to existing merchants, whether new or by rotation. */
@Injectable()
export class ApiKeys {
  constructor(
    private readonly merchants: Merchants,
    private readonly idempotency: Idempotency,
    private readonly keyring: Keyring,
    private readonly clock: Clock,
  ) {}

  async issue(
    { owner, credential, operation, request, decide }: KeyRequest,
    repeat: IdempotentRequest,
  ): Promise<NewApiKeyView> {
    const generator = new KeyGenerator(this.keyring, credential, repeat.key);
    const merchant = repeat.answer(
      await this.idempotency.create({
        owner: `${generator.owner}.${owner.merchantId}`,
        operation,
        key: repeat.key,
        request,
        repository: this.merchants.repository,
        describe: ({ keys }) => ({ id: existing(keys.at(-1)).id }),
        plan: () => ({
          id: owner.merchantId,
          decide: (before) => decide(existing(before), generator.generate(owner), this.clock.now()),
        }),
      }),
    );
    const key = existing(merchant.keys.at(-1));
    return Object.assign(presentKey(key, this.clock.now()), {
      api_key: generator.textOf(owner, key.id),
    });
  }
}
