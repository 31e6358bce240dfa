import type { UseQueryOptions } from '@tanstack/react-query';
import type { Schemas } from '#libs/sdk/api-types';
import { call, type PaymentCredential } from '../gateway/api.js';

export type Seller = Schemas['PurchasesSellerView'];
export type Purchase = Schemas['PurchaseView'];
export type Purchases = Schemas['PurchasesView'];

const PAGE_SIZE = 50;

function post<Reply>(path: string, body: object): Promise<Reply> {
  return call(`purchases/${path}`, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify(body),
  });
}

export function sellerQuery(serviceId: string): UseQueryOptions<Seller> {
  return {
    queryKey: ['seller', serviceId],
    queryFn: () => call(`purchases/seller/${encodeURIComponent(serviceId)}`),
  };
}

export function findPurchases(request: Schemas['FindPurchasesRequest']): Promise<unknown> {
  return post('find', request);
}

export function openPurchases(token: string, offset: number): Promise<Purchases> {
  return post('open', { token, limit: PAGE_SIZE, offset });
}

export function credentialOf({ payment }: Purchase): PaymentCredential {
  return { paymentId: payment.id, secret: payment.client_secret ?? '' };
}
