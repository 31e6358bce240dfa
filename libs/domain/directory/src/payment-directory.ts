import { Injectable } from '@nestjs/common';
import type { Charge, EventIn, Fulfillment, Payer } from '#libs/contracts';
import {
  existing,
  hmacSha256,
  isId,
  type JsonObject,
  type Scope,
  secretsEqual,
} from '#libs/kernel';
import { Journal, type StreamReader } from '#libs/runtime/event-sourcing';
import { Keyring } from '#libs/runtime/secrets';

const SECRET_MARK = '_secret_';

/** What other services need of a payment. */
export interface ListedPayment extends Scope {
  paymentIntentId: string;
  serviceId: string;
  status: string;
  amount: number;
  currency: string;
  charged?: Charge;
  channel: string;
  payer?: Payer;
  metadata?: JsonObject;
  fulfillment?: Fulfillment;
  createdAt: string;
  succeededAt?: string;
  secretKeyId: string;
  /** The refund that gave the last of the money back. */
  fullRefundId?: string;
  /** For each delivery that a refund named, that refund. */
  refundIdByDelivery: Record<string, string>;
}

function evolve(payment: ListedPayment | undefined, event: EventIn<'payment'>): ListedPayment {
  if (event.type === 'PaymentCreated') {
    const { type, ...facts } = event;
    return { ...facts, status: 'pending', refundIdByDelivery: {} };
  }
  const before = existing(payment);
  switch (event.type) {
    case 'PaymentSucceeded':
      return { ...before, status: 'succeeded', succeededAt: event.succeededAt };
    case 'PaymentFailed':
      return { ...before, status: 'failed' };
    case 'PaymentExpired':
      return { ...before, status: 'expired' };
    case 'PaymentCancelled':
      return { ...before, status: 'cancelled' };
    case 'RefundSucceeded': {
      const { refundId, deliveryIds, full } = event;
      const named = Object.fromEntries(deliveryIds.map((id) => [id, refundId]));
      const refundIdByDelivery = { ...named, ...before.refundIdByDelivery };
      return { ...before, refundIdByDelivery, fullRefundId: full ? refundId : undefined };
    }
    default:
      return before;
  }
}

export function isClientSecret(token: string): boolean {
  return token.startsWith('pi_');
}

/** Payments, read from the streams that payment-intent writes. */
@Injectable()
export class PaymentDirectory {
  private readonly payments: StreamReader<ListedPayment>;

  constructor(
    journal: Journal,
    private readonly keyring: Keyring,
  ) {
    this.payments = journal.reader({ category: 'payment', evolve });
  }

  async find(id: string): Promise<ListedPayment | undefined> {
    return isId('pi', id) ? this.payments.load(id) : undefined;
  }

  /** Derived whenever it is shown, so the log does not hold it. */
  clientSecretOf(payment: Pick<ListedPayment, 'paymentIntentId' | 'secretKeyId'>): string {
    const { paymentIntentId: id, secretKeyId } = payment;
    const key = this.keyring.derive('client-secret', secretKeyId || this.keyring.keyIds.at(-1));
    return id + SECRET_MARK + hmacSha256(key, id).toString('hex', 0, 24);
  }

  async findByClientSecret(secret: string): Promise<ListedPayment | undefined> {
    const payment = await this.find(secret.split(SECRET_MARK, 1)[0] ?? '');
    return payment && secretsEqual(secret, this.clientSecretOf(payment)) ? payment : undefined;
  }
}
