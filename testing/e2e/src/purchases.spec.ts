import { describe, expect, it } from 'vitest';
import { DAY_MS } from '#libs/kernel';
import { Api, outcome, type TestMerchant, useGateway } from './harness/index.js';
import { findPurchases, mailedTokens } from './harness/purchases.js';

const gateway = useGateway({ ITPAY_PUBLIC_REQUESTS_PER_MINUTE: '10000' });
const anyone = new Api(gateway);
const email = 'mei@example.com';

const find = (service_id: string, address: string) =>
  anyone.call('POST', '/v1/purchases/find', { service_id, email: address });
const open = (token: string, page = {}) =>
  anyone.call('POST', '/v1/purchases/open', { token, ...page });
const idsIn = ({ body }: { body: any }) => body.data.map(({ payment }: any) => payment.id).sort();

/** One merchant's lookups are answered in no fixed order, so this waits until the log has them all. */
async function lookupsDone(merchant: TestMerchant) {
  await expect
    .poll(async () => {
      const events = await gateway.installation.events();
      const open = events.filter(
        ({ type, data }: any) =>
          type === 'LookupRequested' &&
          data.merchantId === merchant.account.id &&
          data.buyerKeyIds.length > 0,
      );
      const done = events.filter(({ type }) => type === 'LookupCompleted');
      return open.filter(({ stream }) => !done.some((one) => one.stream === stream)).length;
    })
    .toBe(0);
  const streams = (await gateway.installation.events()).filter(
    ({ type, data }: any) =>
      type === 'MailRequested' &&
      data.merchantId === merchant.account.id &&
      data.kind === 'purchases',
  );
  return streams.length;
}

describe('"Find my purchases"', () => {
  it('mails a link to all that the address has paid for at that merchant, and to no more', async () => {
    const [merchant, neighbour] = await Promise.all([gateway.merchant(), gateway.merchant()]);
    await merchant.setSupport({ email: 'help@shop.example' });
    const first = await merchant.paidPayment({ payer: { email }, metadata: { secret: 'margin' } });
    const second = await merchant.paidPayment({ payer: { human_id: 'Mei@Example.com' } });
    await merchant.createPayment({ payer: { email } });
    await merchant.paidPayment({ metadata: { email } });
    await merchant.paidPayment({ payer: { email: 'lek@example.com', human_id: email } });
    await neighbour.paidPayment({ payer: { email } });
    await merchant.ok('PATCH', `/v1/services/${merchant.serviceId}/deprecate`);
    await merchant.ok('DELETE', `/v1/services/${merchant.serviceId}`);

    const token = await findPurchases(merchant, 'MEI@example.com');
    for (const reply of [await open(token), await open(token)]) {
      expect(idsIn(reply)).toEqual([first.id, second.id].sort());
      expect(reply.body.seller.support.email).toBe('help@shop.example');
      expect(JSON.stringify(reply.body)).not.toContain('margin');
    }
    const { data, pagination } = (await open(token, { limit: 1 })).body;
    expect(pagination).toMatchObject({ total: 2, next_offset: 1 });
    const { id, client_secret } = data[0].payment;
    await new Api(gateway, client_secret).ok('GET', `/v1/payment-intents/${id}/deliveries`);

    const flipped = token.slice(0, -1) + (token.endsWith('0') ? '1' : '0');
    for (const wrong of [flipped, token.split('_secret_')[0]!, first.client_secret, '../x']) {
      expect(outcome(await open(wrong))).toBe('404 not_found');
    }
    const cutOff = await open(token.slice(0, token.indexOf('_secret_') + 3));
    expect(cutOff.body.error.details).toEqual({ service_id: expect.any(String) });
    expect(gateway.log()).not.toContain(token);
    expect(gateway.log().toLowerCase()).not.toContain(email);
  });

  it('answers a stranger the same whoever has bought, and mails only buyers, a few times', async () => {
    const merchant = await gateway.merchant();
    await merchant.paidPayment({ payer: { email } });
    await merchant.createPayment({ payer: { email: 'unpaid@example.com' } });

    const addresses = [...Array(6).fill(email), 'unpaid@example.com', 'nobody@example.com'];
    const replies = await Promise.all([
      ...addresses.map((address) => find(merchant.serviceId, address)),
      find('no such service', email),
    ]);
    expect(new Set(replies.map(({ status, body }) => status + JSON.stringify(body))).size).toBe(1);
    expect(replies[0]!.status).toBe(202);
    expect(await lookupsDone(merchant)).toBe(3);
    await expect.poll(() => mailedTokens(merchant, email)).toHaveLength(3);
    expect(outcome(await find(merchant.serviceId, 'mei@'))).toBe('400 invalid_request');
  });

  it('stops a link when its buyer is erased, and after a day', async () => {
    const merchant = await gateway.merchant();
    await merchant.paidPayment({ payer: { email } });
    await merchant.paidPayment({ payer: { email: 'lek@example.com' } });
    const [erased, kept] = [
      await findPurchases(merchant, email),
      await findPurchases(merchant, 'lek@example.com'),
    ];
    await merchant.ok('POST', '/v1/buyers/erase', { email });
    await expect.poll(async () => outcome(await open(erased))).toBe('410 link_expired');
    expect(outcome(await open(kept))).toBe('200');

    await gateway.stop();
    await gateway.start({ clockShiftMs: DAY_MS + 60_000 });
    expect((await open(kept)).body.error).toMatchObject({
      code: 'link_expired',
      details: { service_id: merchant.serviceId },
    });
    expect(idsIn(await open(await findPurchases(merchant, 'lek@example.com')))).toHaveLength(1);
  });
});
