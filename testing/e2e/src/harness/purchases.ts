import { expect } from 'vitest';
import type { TestMerchant } from './merchant.js';
import { linkIn } from './smtp-server.js';

/** The tokens of the "Find my purchases" links in the merchant's sandbox mail, newest first. */
export async function mailedTokens(merchant: TestMerchant, to: string) {
  const { data } = await merchant.ok('GET', '/v1/sandbox/mail?limit=100');
  return data
    .filter((mail: any) => mail.kind === 'purchases' && mail.to?.toLowerCase() === to)
    .map((mail: any) => new URL(linkIn(mail)).hash.slice(1)) as string[];
}

/** Asks for a link as the buyer would, and resolves with its token. */
export async function findPurchases(merchant: TestMerchant, email: string) {
  const before = await mailedTokens(merchant, email.toLowerCase());
  const request = { service_id: merchant.serviceId, email };
  await merchant.ok('POST', '/v1/purchases/find', request, { authorization: '' });
  const fresh = async () =>
    (await mailedTokens(merchant, email.toLowerCase())).find((token) => !before.includes(token));
  await expect.poll(fresh).toBeDefined();
  return (await fresh())!;
}
