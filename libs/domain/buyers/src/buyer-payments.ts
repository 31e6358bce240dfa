import { Injectable } from '@nestjs/common';
import {
  DELIVERIES_READ_MODEL,
  type Delivery,
  type DeliveryEvent,
  type Payment,
  type PaymentEvent,
  PAYMENTS_READ_MODEL,
} from '#libs/contracts';
import { existing, type Scope } from '#libs/kernel';
import { type ReadModel, Workers } from '#libs/runtime/event-sourcing';
import { Keyring } from '#libs/runtime/secrets';
import { BUYER_STANDINGS, buyerIndex, recipientIndex, termIndex } from './buyer-indexes.js';
import { BuyerKeys } from './buyer-keys.js';
import { buyerNameOf, normalName } from './buyer-name.js';
import { keyedTerm, plainTerm } from './search-terms.js';

const PAGE_SIZE = 100;

export interface BuyerSale {
  payment: Payment;
  /** Set if it is not the payment that names the buyer, but only these deliveries of it. */
  deliveries?: Delivery[];
}

/** Finds payments by what they say of their buyer. It waits on a read model. */
@Injectable()
export class BuyerPayments {
  /** Never the version before, which lacks these indexes and would answer that nothing matches. */
  readonly list: ReadModel<Payment, PaymentEvent>;
  private readonly deliveries: ReadModel<Delivery, DeliveryEvent>;

  constructor(
    workers: Workers,
    private readonly buyers: BuyerKeys,
    private readonly keyring: Keyring,
  ) {
    this.list = workers.readModelOf(PAYMENTS_READ_MODEL);
    this.deliveries = workers.readModelOf(DELIVERIES_READ_MODEL);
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
    return allIn(this.list, indexesOfKeys(owner, keyIds));
  }

  /** The buyer's payments that release 0.1.0 stored, which have no key. */
  async inClear(owner: Scope, name: string): Promise<Payment[]> {
    const normal = normalName(name);
    const mentioning = await allIn(this.list, [termIndex(owner, plainTerm(normal))]);
    return mentioning.filter((payment) => buyerNameOf(payment) === normal);
  }

  /** Oldest first. */
  async ofBuyer(owner: Scope, name: string): Promise<BuyerSale[]> {
    const keyIds = await this.buyers.idsOf(owner, name);
    const own = [...(await this.inClear(owner, name)), ...(await this.underKeys(owner, keyIds))];
    const indexes = keyIds.map((id) => recipientIndex(owner, id));
    const others = Map.groupBy(await allIn(this.deliveries, indexes), (one) => one.paymentId);
    for (const { paymentIntentId } of own) others.delete(paymentIntentId);
    const sales: BuyerSale[] = own.map((payment) => ({ payment }));
    for (const [id, deliveries] of others) {
      sales.push({ payment: existing((await this.list.statesOf([id]))[0]), deliveries });
    }
    return sales.sort((a, b) => newestFirst(b.payment, a.payment));
  }
}

async function allIn<State extends object, Event>(
  list: ReadModel<State, Event>,
  indexes: string[],
): Promise<State[]> {
  const states: State[] = [];
  for (const index of indexes) {
    for (let offset = 0, total = 1; offset < total; offset += PAGE_SIZE) {
      const page = await list.page(index, { offset, limit: PAGE_SIZE, ascending: true });
      states.push(...page.items);
      total = page.total;
    }
  }
  return states;
}

function indexesOfKeys(owner: Scope, keyIds: string[]): string[] {
  return keyIds.flatMap((id) => BUYER_STANDINGS.map((standing) => buyerIndex(owner, id, standing)));
}

/** The order of every list of payments. */
export function newestFirst(a: Payment, b: Payment): number {
  return a.createdAt + a.paymentIntentId < b.createdAt + b.paymentIntentId ? 1 : -1;
}
