import { Injectable } from '@nestjs/common';
import {
  type Delivery,
  type EventIn,
  type Payment,
  promisedDeliveryIds,
  requestedIndex,
} from '#libs/contracts';
import { Clock } from '#libs/kernel';
import { isDamage, Journal, type Repository } from '#libs/runtime/event-sourcing';
import { Deliveries } from './deliveries.js';
import { DELIVERY_LIST_FOLD, isFull, listDelivery } from './delivery-list.decider.js';

const PAGE_SIZE = 100;

export interface FoundDeliveries {
  /** Newest first. */
  deliveries: Delivery[];
  /** These are left out, so that the buyer still gets a delivery that replaces one of them. */
  damagedIds: string[];
  /** False if the read model may know of more. */
  isComplete: boolean;
}

/** Finds a payment's deliveries on streams, so that its buyer needs no read model. */
@Injectable()
export class PaymentDeliveries {
  private readonly lists: Repository<string[], EventIn<'deliverylist'>>;

  constructor(
    journal: Journal,
    private readonly deliveries: Deliveries,
    private readonly clock: Clock,
  ) {
    this.lists = journal.repository(DELIVERY_LIST_FOLD);
  }

  /** Called before the delivery is created, so that a crash in between hides none. */
  async add({ paymentIntentId }: Payment, deliveryId: string): Promise<void> {
    await this.lists.execute(paymentIntentId, (ids) =>
      listDelivery(ids, deliveryId, this.clock.now()),
    );
  }

  /** Never waits on a read model. */
  async onStreams(payment: Payment): Promise<FoundDeliveries> {
    const { paymentIntentId, succeededAt } = payment;
    if (!succeededAt) return { deliveries: [], damagedIds: [], isComplete: true };
    const requested = (await this.lists.load(paymentIntentId)) ?? [];
    const ids = [...promisedDeliveryIds(payment), ...requested];
    const damagedIds: string[] = [];
    const find = (id: string): Promise<Delivery | undefined> =>
      this.deliveries.find(id).catch((error: unknown) => {
        if (!isDamage(error)) throw error;
        damagedIds.push(id);
        return undefined;
      });
    const chainFrom = async (id: string): Promise<Delivery[]> => {
      const chain: Delivery[] = [];
      for (let next: string | undefined = id; next;) {
        const delivery: Delivery | undefined = await find(next);
        if (delivery) chain.push(delivery);
        next = delivery?.replacement?.successorId;
      }
      return chain;
    };
    const found = await Promise.all(ids.map(chainFrom));
    return {
      deliveries: newestFirst(found.flat()),
      damagedIds,
      // Release 0.1.0 listed no delivery on a stream.
      isComplete: payment.succeededWithOwner === true && !isFull(requested),
    };
  }

  /** Newest first. Waits on the read model if the streams do not name them all. */
  async all(payment: Payment, found?: FoundDeliveries): Promise<Delivery[]> {
    const { deliveries, damagedIds, isComplete } = found ?? (await this.onStreams(payment));
    if (isComplete) return deliveries;
    const listed = [...(await this.inReadModel(payment)), ...deliveries];
    const sound = listed.filter(({ id }) => !damagedIds.includes(id));
    return newestFirst([...new Map(sound.map((one) => [one.id, one])).values()]);
  }

  /** `all`, and the damaged ones as the read model last had them, which is how other lists show them. */
  async withDamaged(payment: Payment): Promise<Delivery[]> {
    const found = await this.onStreams(payment);
    const sound = await this.all(payment, found);
    if (found.damagedIds.length === 0) return sound;
    const damaged = await this.deliveries.list.statesOf(found.damagedIds);
    return newestFirst([...sound, ...damaged.filter((delivery) => delivery !== undefined)]);
  }

  private async inReadModel(payment: Payment): Promise<Delivery[]> {
    const index = requestedIndex(payment, payment.paymentIntentId);
    const listed: Delivery[] = [];
    for (;;) {
      const request = { offset: listed.length, limit: PAGE_SIZE, ascending: true };
      const { items } = await this.deliveries.list.page(index, request);
      listed.push(...items);
      if (items.length < PAGE_SIZE) return listed;
    }
  }
}

/** In the order of every other list, but within one second a reissue or a later block counts as newer. */
function newestFirst(deliveries: Delivery[]): Delivery[] {
  const keyOf = ({ createdAt, reissue, block = 0, id }: Delivery): string =>
    createdAt + [reissue?.number ?? 0, block].map((n) => String(n).padStart(10, '0')).join('') + id;
  return deliveries.toSorted((a, b) => (keyOf(a) < keyOf(b) ? 1 : -1));
}
