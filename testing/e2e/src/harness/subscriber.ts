import { expect } from 'vitest';
import { Api } from './api.js';
import type { TestMerchant } from './merchant.js';

export const PLAN = {
  plan_id: 'starter',
  name: 'Starter',
  amount: 1500,
  currency: 'CNY',
  interval: 'monthly',
};

/** Puts the plan on sale, and resolves with the payment link. */
export async function sellPlan(merchant: TestMerchant, plan: object = {}, terms: object = {}) {
  const service = await merchant.ok('POST', '/v1/services', {
    id: merchant.serviceId,
    payment_methods: { subscription: true },
    pricing: { subscription: [{ ...PLAN, ...plan }] },
    ...terms,
  });
  return service.payment_link as string;
}

/** What the holder of a checkout page's link can do. */
export function pageAt(gateway: { url: string }, checkoutUrl: string) {
  const [id, secret] = checkoutUrl.split('/').at(-1)!.split('#') as [string, string];
  const api = new Api(gateway, secret);
  const path = `/v1/payment-intents/${id}`;
  const read = () => api.ok('GET', `${path}/checkout`);
  return {
    id,
    api,
    read,
    subscription: async () => (await read()).subscription,
    pay: () => api.ok('POST', `${path}/checkout/pay`),
    do: (action: string, body?: object) => api.ok('POST', `${path}/subscription/${action}`, body),
    try: (action: string, body?: object) =>
      api.call('POST', `${path}/subscription/${action}`, body),
  };
}

/** The sandbox's mail, oldest first, once it is of exactly those kinds. */
export async function expectMail(merchant: TestMerchant, kinds: string[]) {
  let mail: any[] = [];
  const read = async () => {
    mail = (await merchant.ok('GET', '/v1/sandbox/mail?limit=100')).data.toReversed();
    return mail.map(({ kind }) => kind).sort();
  };
  await expect.poll(read).toEqual(kinds.toSorted());
  return mail;
}
