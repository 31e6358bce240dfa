import {
  listedOneTimePrices,
  listedPrices,
  type ListedService,
  type Quoter,
} from '#libs/domain/directory';
import { existing } from '#libs/kernel';
import type { Principal } from '#libs/runtime/http';
import { chosenPrice, findPrice } from '../payments/chosen-price.js';
import type { PaymentOrder } from '../payments/payment-creator.js';
import type { CheckoutRequest } from '../payments/payment-requests.dto.js';
import { DEFAULT_EXPIRY_SECONDS, payerFrom } from '../payments/payment.dto.js';
import { invalidField, openForPayments } from '../payments/service-rules.js';

const UNGUESSABLE_KEY_LENGTH = 16;

/** Strangers share one space of keys, and a repeat is answered with the client secret. */
export function assertUnguessable({ scope }: Principal, key: string | undefined): void {
  if (scope || key === undefined || key.length >= UNGUESSABLE_KEY_LENGTH) return;
  throw invalidField(
    'idempotency_key',
    `must be random and at least ${UNGUESSABLE_KEY_LENGTH} characters long`,
  );
}

/** By default the first wallet that can pay. If none can, the attempt with an accepted one says why. */
export async function channelFor(
  service: ListedService,
  request: CheckoutRequest,
  quoter: Quoter,
): Promise<string> {
  if (request.channel !== undefined) return request.channel;
  const price = findPrice(listedPrices(service), request);
  const [first] = price ? await quoter.payable(service, price.amount) : [];
  return first?.channel ?? existing(service.acceptedChannels[0]);
}

export function orderFor(
  service: ListedService,
  request: CheckoutRequest,
  channel: string,
  principal: Principal,
): PaymentOrder {
  const { id, amount, label } = chosenPrice(listedOneTimePrices(service), request);
  return {
    service: openForPayments(service, channel),
    amount,
    priceId: id,
    channel,
    description: label ? `${service.name}: ${label}` : service.name,
    payer: payerFrom(request.payer),
    expiresInSeconds: DEFAULT_EXPIRY_SECONDS,
    buyer: { principal, replaces: request.replaces },
  };
}
