import { listedOneTimePrices, listedPrices, type Manifest, promisedBy } from '#libs/contracts';
import type { Quoter } from '#libs/domain/directory';
import { existing, invalidField } from '#libs/kernel';
import type { Principal } from '#libs/runtime/http';
import { chosenPrice, findPrice } from '../payments/chosen-price.js';
import type { PaymentOrder } from '../payments/payment-creator.js';
import type { CheckoutRequest } from '../payments/payment-requests.dto.js';
import { DEFAULT_EXPIRY_SECONDS, payerFrom } from '../payments/payment.dto.js';
import { purchaseOptions } from '../payments/purchase.js';
import { openForPayments } from '../payments/service-rules.js';

const UNGUESSABLE_KEY_LENGTH = 16;

/** Anonymous buyers share one space of idempotency keys, and a repeated request returns the client secret. */
export function assertUnguessableKey({ scope }: Principal, key: string | undefined): void {
  if (scope || key === undefined || key.length >= UNGUESSABLE_KEY_LENGTH) return;
  throw invalidField(
    'idempotency_key',
    `must be random and at least ${UNGUESSABLE_KEY_LENGTH} characters long`,
  );
}

/** Defaults to the first channel that can take the price, or else the first accepted one, whose refusal says why. */
export async function channelFor(
  service: Manifest,
  request: Partial<CheckoutRequest> & { plan_id?: string },
  quoter: Quoter,
): Promise<string> {
  if (request.channel !== undefined) return request.channel;
  const price = findPrice(listedPrices(service), request);
  const total = price && { ...price.amount, value: price.amount.value * (request.quantity ?? 1) };
  const [first] = total ? await quoter.payable(service, total) : [];
  return first?.channel ?? existing(service.acceptedChannels[0]);
}

export function orderFor(
  service: Manifest,
  request: CheckoutRequest,
  channel: string,
  principal: Principal,
): PaymentOrder {
  const { id, amount, label } = chosenPrice(listedOneTimePrices(service), request);
  return {
    service: openForPayments(service, channel),
    amount,
    priceId: id,
    ...purchaseOptions(request, service, promisedBy(service, id)),
    channel,
    description: label ? `${service.name}: ${label}` : service.name,
    payer: payerFrom(request.payer),
    expiresInSeconds: DEFAULT_EXPIRY_SECONDS,
    buyer: { principal, replaces: request.replaces },
  };
}
