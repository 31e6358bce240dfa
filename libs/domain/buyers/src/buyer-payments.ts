import { Injectable } from '@nestjs/common';
import { type Payment, type PaymentEvent, PAYMENTS_READ_MODEL } from '#libs/contracts';
import type { Scope } from '#libs/kernel';
import { type ReadModel, Workers } from '#libs/runtime/event-sourcing';
import { Keyring } from '#libs/runtime/secrets';
import { BUYER_STANDINGS, buyerIndex, termIndex } from './buyer-indexes.js';
import { BuyerKeys } from './buyer-keys.js';
import { buyerNameOf, normalName } from './buyer-name.js';
import { keyedTerm, plainTerm } from './search-terms.js';

const PAGE_SIZE = 100;

/** Finds payments by what they say of their buyer. It waits on a read model. */
@Injectable()
export class BuyerPayments {
  /** Never the version before, which lacks these indexes and would answer that nothing matches. */
  readonly list: ReadModel<Payment, PaymentEvent>;

  constructor(
    workers: Workers,
    private readonly buyers: BuyerKeys,
    private readonly keyring: Keyring,
  ) {
    this.list = workers.readModelOf(PAYMENTS_READ_MODEL);
  }

  /** The indexes of the payments that have this value anywhere. No payment is in two of them. */
  async indexesFor(owner: Scope, value: string): Promise<string[]> {
    const normal = normalName(value);
    const keyed = this.keyring.keyIds.map((keyId) => keyedTerm(this.keyring, owner, normal, keyId));
    return [
      ...indexesOfKeys(owner, await this.buyers.idsOf(owner, value)),
      ...[plainTerm(normal), ...keyed].map((term) => termIndex(owner, term)),
    ];
  }

  /** Those sealed under any of these keys. */
  async underKeys(owner: Scope, keyIds: string[]): Promise<Payment[]> {
    const payments: Payment[] = [];
    for (const index of indexesOfKeys(owner, keyIds)) payments.push(...(await this.all(index)));
    return payments;
  }

  /** The buyer's payments that release 0.1.0 stored, which have no key. */
  async inClear(owner: Scope, name: string): Promise<Payment[]> {
    const normal = normalName(name);
    const mentioning = await this.all(termIndex(owner, plainTerm(normal)));
    return mentioning.filter((payment) => buyerNameOf(payment) === normal);
  }

  /** Oldest first. */
  async ofBuyer(owner: Scope, name: string): Promise<Payment[]> {
    const sealed = await this.underKeys(owner, await this.buyers.idsOf(owner, name));
    return [...(await this.inClear(owner, name)), ...sealed].sort((a, b) => newestFirst(b, a));
  }

  private async all(index: string): Promise<Payment[]> {
    const payments: Payment[] = [];
    for (let offset = 0, total = 1; offset < total; offset += PAGE_SIZE) {
      const page = await this.list.page(index, { offset, limit: PAGE_SIZE, ascending: true });
      payments.push(...page.items);
      total = page.total;
    }
    return payments;
  }
}

function indexesOfKeys(owner: Scope, keyIds: string[]): string[] {
  return keyIds.flatMap((id) => BUYER_STANDINGS.map((standing) => buyerIndex(owner, id, standing)));
}

/** The order of every list of payments. */
export function newestFirst(a: Payment, b: Payment): number {
  return a.createdAt + a.paymentIntentId < b.createdAt + b.paymentIntentId ? 1 : -1;
}
