import { Injectable } from '@nestjs/common';
import {
  type Delivery,
  DELIVERY_FOLD,
  type EventIn,
  type Goods,
  goodsId,
  type GoodsRef,
  paidIndex,
  type ServiceUploadUse,
  type UploadUse,
} from '#libs/contracts';
import { derivedId, Refusal } from '#libs/kernel';
import { Journal, type Projector, type StreamReader, Workers } from '#libs/runtime/event-sourcing';
import { DELIVERY_USES, PAYMENT_USES, SERVICE_USES } from './upload-uses.projection.js';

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

/** Finds what still needs some goods, as of every write acknowledged so far. */
@Injectable()
export class GoodsDependents {
  private readonly services: Projector<ServiceUploadUse, EventIn<'manifest'>>;
  private readonly payments: Projector<UploadUse, EventIn<'payment'>>;
  private readonly deliveries: Projector<UploadUse, EventIn<'delivery'>>;
  private readonly deliveryStreams: StreamReader<Delivery>;

  constructor(workers: Workers, journal: Journal) {
    this.services = workers.readModel(SERVICE_USES);
    this.payments = workers.readModel(PAYMENT_USES);
    this.deliveries = workers.readModel(DELIVERY_USES);
    this.deliveryStreams = journal.reader(DELIVERY_FOLD);
  }

  /** Undefined if there are none. With `goods`, the deliveries that hold a fetched copy count too. */
  async of(ref: GoodsRef, goods?: Goods): Promise<Dependents | undefined> {
    const index = goodsId(ref, ref.checksum);
    // In the order of a sale, so that one which moves on meanwhile is met at its next step.
    const services = await this.services.pageOfParts(index, NEWEST);
    const pending = await this.payments.pageOfParts(index, NEWEST);
    const paid = await this.paidAndUndelivered(index);
    const deliveries = await this.deliveries.pageOfParts(index, NEWEST);
    const totals = {
      services: services.total,
      payments: pending.total + paid.length,
      deliveries: deliveries.total + (goods?.holders.size ?? 0),
    };
    if (Object.values(totals).every((total) => total === 0)) return undefined;
    const holders = goods?.holders.toSeq().take(MAX_LISTED) ?? [];
    return {
      services: services.items.map(({ id, state }) => ({ id, name: state.name ?? id })),
      payments: [...paid, ...pending.items.map(({ id }) => id)].slice(0, MAX_LISTED),
      deliveries: [...deliveries.items.map(({ id }) => id), ...holders].slice(0, MAX_LISTED),
      totals,
    };
  }

  private async paidAndUndelivered(index: string): Promise<string[]> {
    const { items } = await this.payments.pageOfParts(paidIndex(index), NEWEST);
    const delivered = await Promise.all(
      items.map(({ id }) => this.deliveryStreams.load(derivedId('del', { fulfils: id }))),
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
