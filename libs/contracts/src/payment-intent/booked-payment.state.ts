import { existing, type Scope, scopeOf } from '#libs/kernel';
import { divideRates, feeOn, minus, shareOfFee } from '#libs/money';
import type { Charge, Discount, EventOf, Payer } from '../catalogue.js';
import { foldOf } from '../fold.js';
import { isFree, type PaymentEvent } from './payment.state.js';

/** For payments that were created without a fee of their own. */
const DEFAULT_FEE_PERCENT = '3';

/** What a payment's rows have in common. */
export interface BookedTerms extends Scope {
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
  buyerKeyId?: string;
  sealedPersonal?: string;
}

/** Money that moved, in minor units. A refund's amounts are negative. */
export interface Movement {
  refundId?: string;
  reason?: string;
  amount: number;
  askedAmount?: number;
  /** Of the payment, and never of a refund. */
  quantity?: number;
  /** Likewise, and in the currency that was asked for. */
  discount?: Discount;
  settlement: number;
  fee: string;
  /** The merchant paid this refund out of their own pocket. */
  isManual?: boolean;
  /** Unset by release 0.1.0. */
  fundsHeldBy?: string;
  settledAt: string;
}

/** What the ledger's rows are made from. */
export interface BookedPayment {
  terms: BookedTerms;
  price: Pick<Movement, 'amount' | 'askedAmount' | 'quantity' | 'discount' | 'settlement' | 'fee'>;
  refundedSettlement: number;
  refundReasons: Record<string, string | undefined>;
  /** Only ever added to, which is what lets a report page through them safely. */
  movements: Movement[];
}

export const BOOKED_PAYMENT_FOLD = foldOf('payment', evolve);

function evolve(before: BookedPayment | undefined, event: PaymentEvent): BookedPayment {
  if (event.type === 'PaymentCreated') return book(event);
  const payment = existing(before);
  switch (event.type) {
    case 'PaymentChannelChosen':
      return through(event, payment);
    case 'PaymentSucceeded': {
      if (isFree(payment.price)) return payment;
      const { fundsHeldBy, succeededAt: settledAt } = event;
      const movement = { ...payment.price, fundsHeldBy, settledAt };
      return { ...payment, movements: [...payment.movements, movement] };
    }
    case 'RefundRequested': {
      const refundReasons = { ...payment.refundReasons, [event.refundId]: event.reason };
      return { ...payment, refundReasons };
    }
    case 'RefundSucceeded':
      return isFree(payment.price) ? payment : refund(payment, event);
    case 'PayerErased': {
      const { payer, buyerKeyId, sealedPersonal, ...terms } = payment.terms;
      return { ...payment, terms };
    }
    case 'MailRequested':
    case 'PaymentFailed':
    case 'PaymentExpired':
    case 'PaymentCancelled':
    case 'RefundFailed':
    case 'PaymentQrRenewed':
    case 'UnexpectedMoneyReported':
    case 'ChannelOrderEnded':
    case 'RefundPostponed':
    case 'RefundLeftToMerchant':
    case 'WebhookRaised':
      return payment;
  }
}

function book(created: EventOf<'PaymentCreated'>): BookedPayment {
  const { paymentIntentId, serviceId, channel, description, payer, fundsHeldBy } = created;
  const { amount, currency, buyerKeyId, sealedPersonal } = created;
  const { settlementAmount: settlement, settlementCurrency, settlementRate } = created;
  return through(created, {
    terms: {
      ...scopeOf(created),
      paymentIntentId,
      serviceId,
      channel,
      currency,
      settlementCurrency,
      rate: settlementRate,
      fundsHeldBy,
      description,
      payer,
      buyerKeyId,
      sealedPersonal,
    },
    price: {
      amount,
      quantity: created.quantity,
      discount: created.discount,
      settlement,
      fee: feeOn(settlement, created.feePercent || DEFAULT_FEE_PERCENT),
    },
    refundedSettlement: 0,
    refundReasons: {},
    movements: [],
  });
}

/** Restates the price in the currency that the channel takes. */
function through(
  { channel, charged }: { channel: string; charged?: Charge },
  asked: BookedPayment,
): BookedPayment {
  const { terms, price } = asked;
  if (!charged) return { ...asked, terms: { ...terms, channel } };
  const rate = divideRates(terms.rate, charged.rate);
  return {
    ...asked,
    terms: { ...terms, channel, currency: charged.currency, askedCurrency: terms.currency, rate },
    price: { ...price, amount: charged.amount, askedAmount: price.amount },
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
    // Release 0.1.0 booked every refund as if it went through the channel.
    isManual: event.fundsHeldBy ? event.manualReference !== undefined : undefined,
    fundsHeldBy: event.fundsHeldBy,
    settledAt: event.succeededAt,
  };
  return { ...payment, refundedSettlement, movements: [...payment.movements, movement] };
}
