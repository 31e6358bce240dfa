import { listedOneTimePrices, listedPrices, type Manifest, promisedBy } from '#libs/contracts';
import type { Quoter } from '#libs/domain/directory';
import { invalidField } from '#libs/kernel';
import type { Principal } from '#libs/runtime/http';
import { chosenPrice, findPrice } from '../payments/chosen-price.js';
import type { PaymentOrder } from '../payments/payment-order.js';
import type { CheckoutRequest } from '../payments/payment-requests.dto.js';
import { DEFAULT_EXPIRY_SECONDS, payerFrom } from '../payments/payment.dto.js';
import { defaultChannel } from '../payments/pricing.js';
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

/** The wallet of a subscription, which has to take the plan's whole price. */
export async function channelFor(
  service: Manifest,
  request: Partial<CheckoutRequest> & { plan_id?: string },
  quoter: Quoter,
): Promise<string> {
  return (
    request.channel ??
    defaultChannel(service, findPrice(listedPrices(service), request)?.amount, quoter)
  );
}

export function orderFor(
  service: Manifest,
  request: CheckoutRequest,
  principal: Principal,
): PaymentOrder {
  const { channel } = request;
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
