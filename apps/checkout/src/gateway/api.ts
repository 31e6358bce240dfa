import type { Schemas } from '#libs/sdk/api-types';
import { ApiError, fetchOrThrow, ROOT } from '#libs/web';

export type PaymentLink = Schemas['PaymentLinkView'];
export type Offer = Schemas['OfferView'];
export type Quote = Schemas['QuoteView'];
export type QuoteRequest = Schemas['QuoteRequest'];
export type Payment = Schemas['PaymentView'];
export type Checkout = Schemas['CheckoutView'];
export type Delivery = Schemas['DeliveryView'];
export type Encryption = Schemas['EncryptionView'];
export type LinkStatus = Schemas['LinkStatusView'];
export type Item = Schemas['ItemView'];

/** The `channel` of a payment whose payer has yet to choose a wallet, or needs none. */
export const NO_CHANNEL = 'none';

/** What opens one payment and its goods. */
export interface PaymentCredential {
  paymentId: string;
  secret: string;
}

/** What opens one delivery, and nothing else. */
export interface DeliveryLink {
  deliveryId: string;
  query: string;
}

export interface Choice {
  price_id: string;
  expected_amount: Offer['amount'];
  quantity: number;
  coupon?: string;
  /** None for a free copy. */
  channel?: string;
  success_url?: string;
  payer: { email?: string; locale: string };
  /** The client secret of the unpaid payment whose place, and held stock, this one takes. */
  replaces?: string;
}

/** A phone that changes network can leave a request hanging for minutes. */
export const READ_TIMEOUT_MS = 15_000;
/** The gateway may try a silent wallet three times. */
const WRITE_TIMEOUT_MS = 60_000;

export async function call<Reply>(path: string, init: RequestInit = {}): Promise<Reply> {
  const signal = AbortSignal.timeout(init.method === 'POST' ? WRITE_TIMEOUT_MS : READ_TIMEOUT_MS);
  const response = await fetchOrThrow(`${ROOT}/v1/${path}`, { ...init, signal, cache: 'no-store' });
  return (await response.json().catch(() => Promise.reject(ApiError.unreachable()))) as Reply;
}

export function post<Reply>(
  path: string,
  body: object,
  headers?: Record<string, string>,
): Promise<Reply> {
  return call(path, {
    method: 'POST',
    headers: { 'content-type': 'application/json', ...headers },
    body: JSON.stringify(body),
  });
}

function authorizationOf({ secret }: PaymentCredential): Record<string, string> {
  return { authorization: `Bearer ${encodeURIComponent(secret)}` };
}

function asPayer<Reply>(
  credential: PaymentCredential,
  path: string,
  method = 'GET',
): Promise<Reply> {
  return call(path, { method, headers: authorizationOf(credential) });
}

function paymentPath({ paymentId }: PaymentCredential): string {
  return `payment-intents/${encodeURIComponent(paymentId)}`;
}

export function getLink(serviceId: string): Promise<PaymentLink> {
  return call(`payment-links/${encodeURIComponent(serviceId)}`);
}

export function getQuote(serviceId: string, request: QuoteRequest): Promise<Quote> {
  return post(`payment-links/${serviceId}/quotes`, request);
}

export function buy(serviceId: string, choice: Choice, key: string): Promise<Payment> {
  return post(`payment-links/${serviceId}/payments`, choice, { 'idempotency-key': key });
}

export function chooseChannel(credential: PaymentCredential, channel: string): Promise<Payment> {
  return post(`${paymentPath(credential)}/channel`, { channel }, authorizationOf(credential));
}

export function getCheckout(credential: PaymentCredential): Promise<Checkout> {
  return asPayer(credential, `${paymentPath(credential)}/checkout`);
}

export function simulatePayment(credential: PaymentCredential): Promise<Checkout> {
  return asPayer(credential, `${paymentPath(credential)}/checkout/pay`, 'POST');
}

/** All of them, oldest first. */
export async function listDeliveries(credential: PaymentCredential): Promise<Delivery[]> {
  const found = new Map<string, Delivery>();
  for (let offset: number | null = 0; offset !== null;) {
    const path = `${paymentPath(credential)}/deliveries?limit=100&offset=${offset}`;
    const page: Schemas['DeliveryListView'] = await asPayer(credential, path);
    for (const delivery of page.data) found.set(delivery.id, delivery);
    offset = page.pagination.next_offset;
  }
  return [...found.values()].reverse();
}

export function getAccess(
  credential: PaymentCredential,
  deliveryId: string,
): Promise<Schemas['PayerAccessView']> {
  return asPayer(credential, `deliveries/${deliveryId}/access?again=1`);
}

export function confirmDelivery(
  credential: PaymentCredential,
  deliveryId: string,
): Promise<Delivery> {
  return asPayer(credential, `deliveries/${deliveryId}/confirm`, 'POST');
}

export function reissueDelivery(
  credential: PaymentCredential,
  deliveryId: string,
): Promise<Delivery> {
  return asPayer(credential, `deliveries/${deliveryId}/reissue`, 'POST');
}

/** Only the signed parameters: mail and chat services add their own. */
export function linkOf(deliveryId: string, url: string): DeliveryLink {
  const given = [...new URL(url).searchParams];
  const signed = given.filter(([name]) => ['token', 'expires', 'sig'].includes(name));
  return { deliveryId: encodeURIComponent(deliveryId), query: String(new URLSearchParams(signed)) };
}

export function getLinkStatus({ deliveryId, query }: DeliveryLink): Promise<LinkStatus> {
  return call(`access/${deliveryId}/status?${query}`);
}

/** Refunded in full or, if it was free, taken back. */
export function isUndone({ amount, amount_refunded, taken_back = false }: Payment): boolean {
  return taken_back || (amount_refunded > 0 && amount_refunded >= amount.value);
}

export function checkoutPath({ paymentId, secret }: PaymentCredential): string {
  return `/checkout/${paymentId}#${secret}`;
}
