import {
  BadNotice,
  type Bill,
  type Channel,
  definitionOf,
  type Notice,
  type OpenedOrder,
  type Order,
  type OrderState,
  OutcomeUnknown,
  paymentIdOfOrder,
  type RefundOrder,
  type RefundState,
} from '#libs/channels';
import type { Payment } from '#libs/contracts';
import { type Clock, DAY_MS, existing } from '#libs/kernel';
import { describeMoney } from '#libs/money';

/**
 * Stands in for any channel in test mode. It keeps no books of its own, since its payer is the sandbox
 * routes, which write to the payment directly.
 */
export class SandboxChannel implements Channel {
  constructor(
    private readonly name: string,
    private readonly isDown: () => Promise<boolean>,
    private readonly clock: Clock,
    /** Absent while the order is being opened. */
    private readonly payment?: Payment,
  ) {}

  create(order: Order): Promise<OpenedOrder> {
    const qrCode =
      definitionOf(this.name).sandboxQrCode?.(order) ??
      `itpay://sandbox/${this.name}/${paymentIdOfOrder(order.id)}`;
    return this.answer({ qrCode });
  }

  query(): Promise<OrderState> {
    return this.answer({ status: 'open' });
  }

  close(): Promise<OrderState> {
    return this.answer({ status: 'closed' });
  }

  refund(refund: RefundOrder): Promise<RefundState> {
    return this.answer(this.outcomeOf(refund));
  }

  queryRefund(): Promise<undefined> {
    return this.answer(undefined);
  }

  verifyNotice(): Promise<Notice> {
    return Promise.reject(new BadNotice('The sandbox sends no notices.'));
  }

  fetchBill(): Promise<Bill> {
    return this.answer({ status: 'not_offered' });
  }

  /** By the rules of the real channel. */
  private outcomeOf({ amount }: RefundOrder): RefundState {
    const { title, refunds: rules } = definitionOf(this.name);
    const { byHand, maxCount = Infinity, withinDays = Infinity } = rules;
    const { refunds, succeededAt } = existing(this.payment);
    if (byHand) {
      const message = `${title} makes no refunds. In live mode you would transfer ${describeMoney(amount)} to the payer yourself.`;
      return { status: 'manual', message };
    }
    if (refunds.filter(({ status }) => status === 'succeeded').length >= maxCount) {
      return {
        status: 'failed',
        message: `${title} makes at most ${maxCount} refunds of a payment.`,
      };
    }
    if (this.clock.now() - Date.parse(existing(succeededAt)) > withinDays * DAY_MS) {
      return {
        status: 'failed',
        message: `${title} refunds a payment only for ${withinDays} days.`,
      };
    }
    return { status: 'succeeded' };
  }

  private async answer<const Answer>(answer: Answer): Promise<Answer> {
    if (await this.isDown()) throw new OutcomeUnknown('The sandbox is rehearsing an outage.');
    return answer;
  }
}
