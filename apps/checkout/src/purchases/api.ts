import type { UseQueryOptions } from '@tanstack/react-query';
import type { Schemas } from '#libs/sdk/api-types';
import { call, type PaymentCredential, post } from '../gateway/api.js';

export type Seller = Schemas['PurchasesSellerView'];
export type Purchase = Schemas['PurchaseView'];
export type Purchases = Schemas['PurchasesView'];

const PAGE_SIZE = 50;

export function sellerQuery(serviceId: string): UseQueryOptions<Seller> {
  return {
    queryKey: ['seller', serviceId],
    queryFn: () => call(`purchases/seller/${encodeURIComponent(serviceId)}`),
  };
}

export function findPurchases(request: Schemas['FindPurchasesRequest']): Promise<unknown> {
  return post('purchases/find', request);
}

export function openPurchases(token: string, offset: number): Promise<Purchases> {
  return post('purchases/open', { token, limit: PAGE_SIZE, offset });
}

export function credentialOf({ payment }: Purchase): PaymentCredential {
  return { paymentId: payment.id, secret: payment.client_secret ?? '' };
}
