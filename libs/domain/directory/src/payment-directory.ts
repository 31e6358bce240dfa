import { Injectable } from '@nestjs/common';
import {
  isRevokedByRefund,
  type Payment,
  PAYMENT_FOLD,
  type PaymentEvent,
  revokingRefundId,
} from '#libs/contracts';
import { existing, hmacSha256, isId, secretsEqual } from '#libs/kernel';
import { Journal, type Repository } from '#libs/runtime/event-sourcing';
import { Keyring } from '#libs/runtime/secrets';

const SECRET_MARK = '_secret_';

export function isClientSecret(token: string): boolean {
  return token.startsWith('pi_');
}

/** Payments, read from the streams that payment-intent writes. */
@Injectable()
export class PaymentDirectory {
  private readonly payments: Pick<Repository<Payment, PaymentEvent>, 'load' | 'history'>;

  constructor(
    journal: Journal,
    private readonly keyring: Keyring,
  ) {
    this.payments = journal.repository(PAYMENT_FOLD);
  }

  async find(id: string): Promise<Payment | undefined> {
    return isId('pi', id) ? this.payments.load(id) : undefined;
  }

  /** The refund that revoked a delivery of this payment, if one has. */
  async revokingRefundId(paymentId: string, deliveryId: string): Promise<string | undefined> {
    if (!isRevokedByRefund(existing(await this.payments.load(paymentId)), deliveryId))
      return undefined;
    const history = await this.payments.history(paymentId);
    return revokingRefundId(
      history.flatMap(({ state }) => state ?? []),
      deliveryId,
    );
  }

  /** Derived whenever it is shown, so the log does not hold it. */
  clientSecretOf(payment: Pick<Payment, 'paymentIntentId' | 'secretKeyId'>): string {
    const { paymentIntentId: id, secretKeyId } = payment;
    const key = this.keyring.derive('client-secret', secretKeyId || this.keyring.keyIds.at(-1));
    return id + SECRET_MARK + hmacSha256(key, id).toString('hex', 0, 24);
  }

  async findByClientSecret(secret: string): Promise<Payment | undefined> {
    const payment = await this.find(secret.split(SECRET_MARK, 1)[0] ?? '');
    return payment && secretsEqual(secret, this.clientSecretOf(payment)) ? payment : undefined;
  }
}
