import { Injectable } from '@nestjs/common';
import {
  DELIVERIES_READ_MODEL,
  type Delivery,
  DELIVERY_FOLD,
  type EventIn,
  goodsId,
  type GoodsRef,
  paidIndex,
  type Payment,
  PAYMENTS_READ_MODEL,
  promisedDeliveryIds,
  type ServiceUploadUse,
  usersIndex,
} from '#libs/contracts';
import { existing, Refusal } from '#libs/kernel';
import { Journal, type ReadModel, type StreamReader, Workers } from '#libs/runtime/event-sourcing';
import { SERVICE_USES } from './service-uses.projection.js';

const MAX_LISTED = 20;
const NAMED_IN_MESSAGE = 3;
const NEWEST = { offset: 0, limit: MAX_LISTED };

/** The newest of each kind, and how many there are in all. */
export interface Dependents {
  services: { id: string; name: string }[];
  payments: string[];
  deliveries: string[];
  totals: { services: number; payments: number; deliveries: number };
}

/**
 * Finds what still needs some goods, as of every write acknowledged so far. It waits on read models,
 * so only a deletion and the maintenance job may ask it.
 */
@Injectable()
export class GoodsDependents {
  private readonly services: ReadModel<ServiceUploadUse, EventIn<'manifest'>>;
  private readonly payments: ReadModel<Payment, EventIn<'payment'>>;
  private readonly deliveries: ReadModel<Delivery, EventIn<'delivery'>>;
  private readonly deliveryStreams: StreamReader<Delivery>;

  constructor(workers: Workers, journal: Journal) {
    this.services = workers.readModel(SERVICE_USES);
    this.payments = workers.readModelOf(PAYMENTS_READ_MODEL);
    this.deliveries = workers.readModelOf(DELIVERIES_READ_MODEL);
    this.deliveryStreams = journal.reader(DELIVERY_FOLD);
  }

  /** Undefined if there are none. */
  async of(ref: GoodsRef): Promise<Dependents | undefined> {
    const index = goodsId(ref, ref.checksum);
    // In the order of a sale, so that one which moves on meanwhile is met at its next step.
    const services = await this.services.pageOfParts(index, NEWEST);
    const pending = await this.payments.pageOfParts(usersIndex(index), NEWEST);
    const paid = await this.paidAndUndelivered(index);
    const deliveries = await this.deliveries.pageOfParts(usersIndex(index), NEWEST);
    const totals = {
      services: services.total,
      payments: pending.total + paid.length,
      deliveries: deliveries.total,
    };
    if (Object.values(totals).every((total) => total === 0)) return undefined;
    return {
      services: services.items.map(({ id, state }) => ({ id, name: state.name ?? id })),
      payments: [...paid, ...pending.items.map(({ id }) => id)].slice(0, MAX_LISTED),
      deliveries: deliveries.items.map(({ id }) => id),
      totals,
    };
  }

  async newestDeliveries(ref: GoodsRef): Promise<Delivery[]> {
    return (await this.deliveries.page(usersIndex(goodsId(ref, ref.checksum)), NEWEST)).items;
  }

  private async paidAndUndelivered(index: string): Promise<string[]> {
    const { items } = await this.payments.pageOfParts(paidIndex(index), NEWEST);
    // A bundle's deliveries are created in order, so the last one stands for all.
    const delivered = await Promise.all(
      items.map(({ state }) =>
        this.deliveryStreams.load(existing(promisedDeliveryIds(state).at(-1))),
      ),
    );
    return items.filter((_, at) => !delivered[at]).map(({ id }) => id);
  }
}

export function inUse(dependents: Dependents): Refusal {
  const { services, payments, deliveries, totals } = dependents;
  const names = services.map(({ name }) => `"${name}"`);
  const parts = [
    named('service', 'services', names, totals.services),
    named('open payment', 'open payments', payments, totals.payments),
    named('delivery', 'deliveries', deliveries, totals.deliveries),
  ].flat();
  const message = `This file is still needed by ${parts.join('; ')}. Give its services another file, and wait for its sales to end or revoke them.`;
  return new Refusal('goods_in_use', message, { ...dependents });
}

function named(one: string, many: string, names: string[], total: number): string[] {
  if (total === 0) return [];
  const rest = total > NAMED_IN_MESSAGE ? ` and ${total - NAMED_IN_MESSAGE} more` : '';
  return [`the ${total === 1 ? one : many} ${names.slice(0, NAMED_IN_MESSAGE).join(', ')}${rest}`];
}
