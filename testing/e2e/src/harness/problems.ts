import { randomBytes } from 'node:crypto';
import { expect } from 'vitest';
import type { TestGateway } from './gateway.js';
import type { TestMerchant } from './merchant.js';
import { startSource } from './source.js';

export const QUICK_RETRIES = {
  ITPAY_WEBHOOK_RETRY_SECONDS: '0.1',
  ITPAY_SOURCE_RETRY_SECONDS: '0.1',
};

export async function problemsOf({ admin }: TestGateway, merchantId: string, query = '') {
  const list = await admin.ok('GET', `/v1/admin/problems?merchant_id=${merchantId}&${query}`);
  // An empty list that is not whole must not pass for "mended".
  return list.unavailable.length === 0 ? list.data : undefined;
}

/** Resolves with the merchant's problems once there are that many of that kind. */
export async function waitForProblems(
  gateway: TestGateway,
  merchantId: string,
  kind: string,
  count = 1,
) {
  let found: any[] = [];
  await expect
    .poll(async () => (found = await problemsOf(gateway, merchantId, `kind=${kind}`))?.length, {
      interval: 100,
      message: kind,
    })
    .toBe(count);
  return found;
}

export function repair({ admin }: TestGateway, remedy: string, { kind, id, merchant_id }: any) {
  const target = id ? { id } : { merchant_id };
  return admin.ok('POST', '/v1/admin/problems/repair', { kind, remedy, ...target });
}

/** A paid delivery whose source answers 404 until it is mended. */
export async function failDelivery(merchant: TestMerchant, fields: object = {}) {
  const file = randomBytes(100);
  let isMended = false;
  const source = await startSource((response) =>
    isMended ? response.end(file) : response.writeHead(404).end(),
  );
  const goods = { source_url: `${source.url}?token=SOURCE-SECRET` };
  const { id } = await merchant.createDelivery(file, { goods, ...fields });
  const delivery = await merchant.waitForStatus(id, 'failed');
  return { delivery, file, mend: () => void (isMended = true) };
}
