import type { ListedService } from '#libs/directory';
import type { Principal } from '#libs/http';
import { existing } from '#libs/kernel';
import type { PaymentOrder } from '../payments/payment-creator.js';
import {
  type CheckoutRequest,
  DEFAULT_EXPIRY_SECONDS,
  payerFrom,
} from '../payments/payment.dto.js';
import { invalidField, listedPrices, openForPayments } from '../payments/service-rules.js';

const UNGUESSABLE_KEY_LENGTH = 16;

/** Strangers share one space of keys, and a repeat is answered with the client secret. */
export function assertUnguessable({ scope }: Principal, key: string | undefined): void {
  if (scope || key === undefined || key.length >= UNGUESSABLE_KEY_LENGTH) return;
  throw invalidField(
    'idempotency_key',
    `must be random and at least ${UNGUESSABLE_KEY_LENGTH} characters long`,
  );
}

export function orderFor(
  service: ListedService,
  request: CheckoutRequest,
  channel = request.channel ?? existing(service.acceptedChannels[0]),
): PaymentOrder {
  const prices = listedPrices(service);
  const price = prices[request.price_index];
  if (!price) {
    throw invalidField(
      'price_index',
      `must name one of the service's ${prices.length} one-time prices, counting from 0`,
    );
  }
  return {
    service: openForPayments(service, channel),
    amount: { value: price.amount, currency: price.currency },
    channel,
    description: price.label ? `${service.name}: ${price.label}` : service.name,
    payer: payerFrom(request.payer),
    expiresInSeconds: DEFAULT_EXPIRY_SECONDS,
  };
}
