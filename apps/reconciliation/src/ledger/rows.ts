import type { EventIn, EventOf, Payer } from '#libs/contracts';
import { type FundsHolder, fundsHolderOf } from '#libs/domain/directory';
import { existing, type Scope, scopeKey, scopeOf } from '#libs/kernel';
import { divideRates, feeOn, minus, shareOfFee } from '#libs/money';
import type { Projection } from '#libs/runtime/event-sourcing';
import { dateOf } from './days.js';

/** For payments that were created without a fee of their own. */
const DEFAULT_FEE_PERCENT = '3';
const PAYMENT_PART = 'payment';

export type PaymentEvent = EventIn<'payment'>;

/** What a payment's rows have in common. */
interface Terms extends Scope {
  paymentIntentId: string;
  serviceId: string;
  channel: string;
  /** What the payer paid in. */
  currency: string;
  /** Set if the price was in another currency, which the channel does not take. */
  askedCurrency?: string;
  settlementCurrency: string;
  /** From `currency` to `settlementCurrency`. */
  rate: string;
  fundsHeldBy?: string;
  description?: string;
  payer?: Payer;
}

/** Money that moved, in minor units. A refund's amounts are negative. */
interface Movement {
  refundId?: string;
  reason?: string;
  amount: number;
  askedAmount?: number;
  settlement: number;
  fee: string;
  /** The merchant paid this refund out of their own pocket. */
  isManual?: boolean;
  /** Unset by release 0.1.0. */
  fundsHeldBy?: string;
  settledAt: string;
}

export interface Row extends Terms, Movement {
  payout: string;
  fundsHeldBy: FundsHolder;
  /** What the row adds to the merchant's balance. */
  owedToMerchant: string;
  owedToOperator: string;
  /** Release 0.1.0 booked it as if the operator held the money. */
  isMisbooked: boolean;
}

export interface BookedPayment {
  terms: Terms;
  price: Pick<Movement, 'amount' | 'askedAmount' | 'settlement' | 'fee'>;
  refundedSettlement: number;
  refundReasons: Record<string, string | undefined>;
  /** Only ever added to, which is what lets a report page through them safely. */
  movements: Movement[];
}

export const LEDGER: Projection<BookedPayment, PaymentEvent> = {
  name: 'ledger',
  fold: { category: 'payment', evolve },
  indexes: ({ terms, movements }) =>
    movements.flatMap((movement) =>
      [scopeKey(terms), dayIndex(terms, dateOf(movement.settledAt))].map((index) => ({
        index,
        part: partOf(movement),
        score: Date.parse(movement.settledAt),
      })),
    ),
};

/** Gives a day's number of rows without counting them. */
export function dayIndex(owner: Scope, date: string): string {
  return `${scopeKey(owner)}:${date}`;
}

export function partOf({ refundId }: Pick<Movement, 'refundId'>): string {
  return refundId ?? PAYMENT_PART;
}

export function rowOf({ terms, movements }: BookedPayment, part: string): Row {
  const movement = existing(movements.find((candidate) => partOf(candidate) === part));
  const payout = minus(movement.settlement, movement.fee);
  const fundsHeldBy = fundsHolderOf(terms);
  // A manual refund takes nothing out of the operator's account, and only its fee comes back.
  const held = movement.isManual ? minus(0, movement.fee) : payout;
  return {
    ...terms,
    ...movement,
    payout,
    fundsHeldBy,
    owedToMerchant: fundsHeldBy === 'operator' ? held : '0.00',
    owedToOperator: fundsHeldBy === 'merchant' ? movement.fee : '0.00',
    isMisbooked: terms.livemode && !terms.fundsHeldBy && !movement.fundsHeldBy,
  };
}

function evolve(before: BookedPayment | undefined, event: PaymentEvent): BookedPayment {
  if (event.type === 'PaymentCreated') return book(event);
  const payment = existing(before);
  if (event.type === 'PaymentSucceeded') {
    const { fundsHeldBy, succeededAt: settledAt } = event;
    const movement = { ...payment.price, fundsHeldBy, settledAt };
    return { ...payment, movements: [...payment.movements, movement] };
  }
  if (event.type === 'RefundRequested') {
    const refundReasons = { ...payment.refundReasons, [event.refundId]: event.reason };
    return { ...payment, refundReasons };
  }
  return event.type === 'RefundSucceeded' ? refund(payment, event) : payment;
}

function book(created: EventOf<'PaymentCreated'>): BookedPayment {
  const { paymentIntentId, serviceId, channel, description, payer, fundsHeldBy } = created;
  const { amount, currency, charged } = created;
  const { settlementAmount: settlement, settlementCurrency, settlementRate } = created;
  return {
    terms: {
      ...scopeOf(created),
      paymentIntentId,
      serviceId,
      channel,
      currency: charged?.currency ?? currency,
      askedCurrency: charged && currency,
      settlementCurrency,
      rate: charged ? divideRates(settlementRate, charged.rate) : settlementRate,
      fundsHeldBy,
      description,
      payer,
    },
    price: {
      amount: charged?.amount ?? amount,
      askedAmount: charged && amount,
      settlement,
      fee: feeOn(settlement, created.feePercent || DEFAULT_FEE_PERCENT),
    },
    refundedSettlement: 0,
    refundReasons: {},
    movements: [],
  };
}

/** Rounds the running total rather than each part, so that the parts add up to the fee exactly. */
function refund(payment: BookedPayment, event: EventOf<'RefundSucceeded'>): BookedPayment {
  const { fee, settlement } = payment.price;
  const refundedSettlement = payment.refundedSettlement + event.settlementAmount;
  const movement: Movement = {
    refundId: event.refundId,
    reason: payment.refundReasons[event.refundId],
    amount: -(event.chargedAmount ?? event.amount),
    askedAmount: event.chargedAmount === undefined ? undefined : -event.amount,
    // Negating a part that settles to nothing would give -0.
    settlement: payment.refundedSettlement - refundedSettlement,
    fee: minus(
      shareOfFee(fee, payment.refundedSettlement, settlement),
      shareOfFee(fee, refundedSettlement, settlement),
    ),
    // The stored documents of release 0.1.0 lack it, and have to equal a fresh fold.
    isManual: event.fundsHeldBy ? event.manualReference !== undefined : undefined,
    fundsHeldBy: event.fundsHeldBy,
    settledAt: event.succeededAt,
  };
  return { ...payment, refundedSettlement, movements: [...payment.movements, movement] };
}
