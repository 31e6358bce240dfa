import { randomUUID } from 'node:crypto';
import { expect } from 'vitest';
import { newVisitor, verdict } from '../../harness/coupon-seller.js';
import { bearer } from '../../harness/index.js';
import type { Client } from '../faults/client.js';
import type { SeededRandom } from '../faults/seeded-random.js';

/** More pay after cancelling than hold keys in vain, so they cannot all be served unnoticed. */
const SHARES = {
  pays: 11,
  cancels: 2,
  'pays after cancelling, at once': 1,
  'pays after cancelling': 3,
  'pays once the pool is sold out': 1,
  'pays after the expiry': 1,
  leaves: 1,
};
type Habit = keyof typeof SHARES;
const HABITS = Object.entries(SHARES).flatMap(([habit, share]) =>
  Array<Habit>(share).fill(habit as Habit),
);

export const COUPON = 'RACE';

/** A buyer at the payment link, with an address of their own. They repeat what a kill leaves unanswered. */
export class Racer {
  habit: Habit;
  quantity: number;
  coupon?: string;
  /** Why each refused order was refused. */
  readonly refusals: string[] = [];
  order?: any;
  /** The payment, once it has succeeded. */
  paid?: any;
  private readonly address = newVisitor();

  /** `client` has the merchant's key. */
  constructor(
    private readonly client: Client,
    private readonly serviceId: string,
    random: SeededRandom,
  ) {
    this.habit = random.pick(HABITS);
    this.quantity = random.pick([1, 1, 1, 1, 2]);
    // A late payment may pass a coupon's limit.
    if (!this.habit.startsWith('pays after') && random.below(3) === 0) this.coupon = COUPON;
  }

  async shop() {
    this.order = await this.placeOrder();
    if (!this.order) return;
    if (this.habit === 'cancels' || this.habit.startsWith('pays after cancelling')) {
      await this.client.call('POST', `/v1/payment-intents/${this.order.id}/cancel`);
    }
    if (this.habit === 'pays' || this.habit === 'pays after cancelling, at once') await this.pay();
  }

  async pay() {
    await this.asPayer('POST', 'checkout/pay');
    this.paid = await this.client.call('GET', `/v1/payment-intents/${this.order.id}`);
    expect(this.paid.status).toBe('succeeded');
  }

  /** What the buyer's page shows once the delivery has come to an end. */
  collect() {
    return this.client.until(`the keys of ${this.order.id}`, async () => {
      const { data } = await this.asPayer('GET', 'deliveries');
      if (!data.some(({ status }) => status === 'delivered' || status === 'failed')) return;
      expect(data).toHaveLength(1);
      return data[0].items.flatMap(({ deliverables }) => deliverables) as string[];
    });
  }

  /** Settles for no coupon, and then for one key. Undefined if not even that is left. */
  private async placeOrder() {
    for (;;) {
      const { quantity, coupon } = this;
      const answer = await this.client.ask(
        'POST',
        `/v1/payment-links/${this.serviceId}/payments`,
        { price_index: 0, channel: 'alipay', quantity, coupon },
        { authorization: '', 'x-forwarded-for': this.address, 'idempotency-key': randomUUID() },
      );
      if (answer.status < 300) return answer.body;
      const refusal = verdict(answer);
      this.refusals.push(refusal);
      if (refusal === 'used_up') this.coupon = undefined;
      else if (refusal !== 'out_of_stock') throw new Error(JSON.stringify(answer));
      else if (quantity > 1) this.quantity = 1;
      else return undefined;
    }
  }

  private async asPayer(method: string, route: string) {
    const { id, client_secret } = this.order;
    const headers = { ...bearer(client_secret), 'x-forwarded-for': this.address };
    const path = `/v1/payment-intents/${id}/${route}`;
    const { status, body } = await this.client.ask(method, path, undefined, headers);
    expect(status, JSON.stringify(body)).toBe(200);
    return body;
  }
}
