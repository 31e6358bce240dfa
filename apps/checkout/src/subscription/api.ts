import type { Schemas } from '#libs/sdk/api-types';
import { call, type Payment, type PaymentCredential, post } from '../gateway/api.js';

export type Subscription = Schemas['PortalView'];

export type TrialRequest = Schemas['TrialRequest'];

export type Change =
  | { action: 'bill'; body: Schemas['BillRequest'] }
  | { action: 'channel'; body: Schemas['ChangeChannelRequest'] }
  | { action: 'cancel' | 'resume'; body?: undefined };

export function changeSubscription(
  { paymentId, secret }: PaymentCredential,
  { action, body }: Change,
): Promise<Subscription> {
  return call(`payment-intents/${encodeURIComponent(paymentId)}/subscription/${action}`, {
    method: 'POST',
    headers: {
      authorization: `Bearer ${encodeURIComponent(secret)}`,
      ...(body && { 'content-type': 'application/json' }),
    },
    body: body && JSON.stringify(body),
  });
}

export function requestTrial(serviceId: string, request: TrialRequest): Promise<unknown> {
  return post(`payment-links/${serviceId}/trials`, request);
}

/** The payment that can be paid now, whether it is due or early. */
export function openPaymentOf(subscription: Subscription): PaymentCredential | undefined {
  return credentialOf(subscription.due_payment ?? subscription.early_payment);
}

export function lastPaidOf(subscription: Subscription): PaymentCredential | undefined {
  return credentialOf(subscription.last_paid_payment);
}

function credentialOf(page?: Schemas['OpenPaymentView']): PaymentCredential | undefined {
  const { id, checkout_url } = page ?? {};
  return id && checkout_url
    ? { paymentId: id, secret: new URL(checkout_url).hash.slice(1) }
    : undefined;
}

/** A free copy is for nothing too, but has a coupon. */
export function isTrialPayment({ payment }: { payment: Payment }): boolean {
  return payment.amount.value === 0 && !payment.discount;
}
