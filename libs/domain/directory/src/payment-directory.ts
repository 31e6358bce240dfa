import { Injectable } from '@nestjs/common';
import {
  type Delivery,
  type FieldsOf,
  isRevokedByRefund,
  lineageOf,
  type Payment,
  PAYMENT_FOLD,
  type PaymentEvent,
  revokingRefundId,
} from '#libs/contracts';
import { existing, hmacSha256, isId, secretsEqual } from '#libs/kernel';
import { Journal, type Repository } from '#libs/runtime/event-sourcing';
import { Keyring } from '#libs/runtime/secrets';

const SECRET_MARK = '_secret_';

/** What is settled when a payment is made. Its wallet may be chosen later, and its QR code replaced. */
export type PaymentTerms = Omit<FieldsOf<'PaymentCreated'>, keyof FieldsOf<'PaymentChannelChosen'>>;

export function isClientSecret(token: string): boolean {
  return token.startsWith('pi_');
}

/** Payments, read from the streams that payment-intent writes. */
@Injectable()
export class PaymentDirectory {
  private readonly payments: Pick<
    Repository<Payment, PaymentEvent>,
    'load' | 'loadAtLeast' | 'history'
  >;

  constructor(
    journal: Journal,
    private readonly keyring: Keyring,
  ) {
    this.payments = journal.repository(PAYMENT_FOLD);
  }

  async find(id: string): Promise<Payment | undefined> {
    return isId('pi', id) ? this.payments.load(id) : undefined;
  }

  /** Reads nothing if this process has seen the payment before. */
  async termsOf(id: string): Promise<PaymentTerms | undefined> {
    return isId('pi', id) ? this.payments.loadAtLeast(id, 0) : undefined;
  }

  /** The refund that revoked the delivery, or one that it replaces, if a refund has. */
  async revokingRefundId(delivery: Delivery): Promise<string | undefined> {
    const { paymentId } = delivery;
    const payment = existing(await this.payments.load(paymentId));
    if (payment.refunds.length === 0) return undefined;
    const deliveryId = lineageOf(delivery).find((id) => isRevokedByRefund(payment, id));
    if (deliveryId === undefined) return undefined;
    const history = await this.payments.history(paymentId);
    return revokingRefundId(
      history.flatMap(({ state }) => state ?? []),
      deliveryId,
    );
  }

  /** Derived whenever it is shown, so the log does not hold it. */
  clientSecretOf(payment: Pick<Payment, 'paymentIntentId' | 'secretKeyId'>): string {
    const { paymentIntentId: id } = payment;
    const key = this.secretOf(payment, 'client-secret');
    return id + SECRET_MARK + hmacSha256(key, id).toString('hex', 0, 24);
  }

  /** A key for that purpose from the master key that the payment was made under, so no rotation changes it. */
  secretOf({ secretKeyId }: Pick<Payment, 'secretKeyId'>, purpose: string): Buffer {
    return this.keyring.derive(purpose, secretKeyId || this.keyring.keyIds.at(-1));
  }

  async findByClientSecret(secret: string): Promise<PaymentTerms | undefined> {
    const payment = await this.termsOf(secret.split(SECRET_MARK, 1)[0] ?? '');
    return payment && secretsEqual(secret, this.clientSecretOf(payment)) ? payment : undefined;
  }
}
