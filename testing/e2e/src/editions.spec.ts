import { expect, it } from 'vitest';
import { download, outcome, sha256, useGateway } from './harness/index.js';
import { Publisher } from './harness/publisher.js';
import { heldSourceOf, startSource } from './harness/source.js';
import { eventTypesOf } from './harness/stored.js';

const gateway = useGateway();
const [FIRST, SECOND] = ['The first edition.', 'The second edition.'.repeat(200)];
const DAY_MS = 86_400_000;

async function publisher() {
  const shop = new Publisher(gateway, await gateway.merchant());
  await shop.publish(FIRST);
  return shop;
}

it('offers the new file to each buyer who is owed it, mails them, and reports the counts', async () => {
  const shop = await publisher();
  const { merchant } = shop;
  const named = await shop.sell({ payer: { email: 'reader@example.com' }, metadata: { order: 1 } });
  const [anonymous, refunded, revoked] = [await shop.sell(), await shop.sell(), await shop.sell()];
  await merchant.createPayment();
  await merchant.ok('POST', '/v1/refunds', { payment_intent_id: refunded.id });
  await expect.poll(() => shop.deliveriesOf(refunded)).toMatchObject([{ status: 'revoked' }]);
  await merchant.ok('POST', `/v1/deliveries/${(await shop.deliveriesOf(revoked))[0].id}/revoke`);
  await shop.publish(SECOND);
  const recent = await shop.sell();

  const start = () => shop.offer({ note: 'Now with herons.' }, { 'idempotency-key': 'second' });
  const edition = await start();
  expect(edition).toMatchObject({
    status: 'running',
    total: 5,
    goods: { checksum: sha256(SECOND) },
  });
  const ended = await shop.ended(edition);
  expect(ended).toMatchObject({ status: 'completed', total: 5, offered: 2, skipped: 3, failed: 0 });
  expect(await start()).toEqual(edition);
  await merchant.receiver.waitFor('edition.ended', edition.id);
  expect((await merchant.ok('GET', `/v1/editions?service_id=${merchant.serviceId}`)).data).toEqual([
    ended,
  ]);

  const offers = await Promise.all(
    [named, anonymous, refunded, revoked, recent].map((one) => shop.offersTo(one)),
  );
  expect(offers.map(({ length }) => length)).toEqual([1, 1, 0, 0, 0]);
  expect(offers[0]![0]).toMatchObject({ edition_id: edition.id, metadata: { order: 1 } });
  expect(String((await download(offers[0]![0].access.url)).bytes)).toBe(SECOND);
  await expect
    .poll(() => shop.mailWith('Now with herons.'))
    .toMatchObject([
      { to: 'reader@example.com', text: expect.stringContaining(named.checkout_url) },
    ]);
  expect(await shop.ended(await shop.offer())).toMatchObject({ offered: 0, skipped: 5 });
  expect(outcome(await merchant.call('POST', `/v1/editions/${edition.id}/cancel`))).toBe(
    '409 invalid_state',
  );
});

it('gives a subscriber one delivery, and none once the subscription has lapsed', async () => {
  const shop = await publisher();
  const { merchant } = shop;
  await merchant.offerPlan();
  async function subscribe(periods: number) {
    const request = { service_id: merchant.serviceId, plan_id: 'starter', channel: 'alipay' };
    const { id } = await merchant.ok('POST', '/v1/subscriptions', request);
    const read = () => merchant.ok('GET', `/v1/subscriptions/${id}`);
    const advance = () => merchant.ok('POST', `/v1/sandbox/subscriptions/${id}/advance`);
    const bills = async () =>
      (await merchant.ok('GET', `/v1/payment-intents?subscription_id=${id}&status=pending`)).data;
    const paid = [];
    for (let period = 0; period < periods; period++) {
      if (period > 0) await advance();
      await expect.poll(bills).toHaveLength(1);
      paid.push(
        await merchant.ok('POST', `/v1/sandbox/payment-intents/${(await bills())[0].id}/pay`),
      );
      await expect.poll(read).toMatchObject({ status: 'active' });
    }
    return { id, paid, read, advance };
  }
  const [loyal, lapsed] = [await subscribe(2), await subscribe(1)];
  await merchant.ok('POST', `/v1/subscriptions/${lapsed.id}/cancel`);
  await lapsed.advance();
  await expect.poll(lapsed.read).toMatchObject({ status: 'cancelled' });
  await shop.publish(SECOND);

  expect(await shop.ended(await shop.offer())).toMatchObject({ offered: 1, skipped: 2 });
  const offers = await Promise.all(
    [...loyal.paid, ...lapsed.paid].map((one) => shop.offersTo(one)),
  );
  expect(offers.map(({ length }) => length)).toEqual([0, 1, 0]);
});

it('stops at a source that fails and mails nobody, and later fetches a sound one once', async () => {
  const shop = await publisher();
  const buyers = [];
  for (const name of ['a', 'b', 'c'])
    buyers.push(await shop.sell({ payer: { email: `${name}@example.com` } }));
  let text = 'Not the second edition.';
  const source = await startSource((response) => response.end(text));
  await shop.publish(SECOND, { source_url: source.url });
  expect(await shop.ended(await shop.offer({ note: 'Too early.' }))).toMatchObject({
    status: 'failed',
    failure: { code: 'checksum_mismatch' },
    offered: 0,
    failed: 1,
  });

  text = SECOND;
  source.requests = 0;
  expect(await shop.ended(await shop.offer({ note: 'At last.' }))).toMatchObject({
    status: 'completed',
    offered: 3,
  });
  expect(source.requests).toBe(1);
  await expect.poll(() => shop.mailWith('At last.')).toHaveLength(3);
  expect(await shop.mailWith('Too early.')).toEqual([]);
});

it('can be cancelled, and then counts what it had offered', async () => {
  const shop = await publisher();
  const [first, second] = [await shop.sell(), await shop.sell()];
  const source = await heldSourceOf(Buffer.from(SECOND));
  await shop.publish(SECOND, { source_url: source.url });
  const edition = await shop.offer();
  await expect.poll(() => source.requests).toBe(1);
  expect(await shop.merchant.ok('POST', `/v1/editions/${edition.id}/cancel`)).toMatchObject({
    status: 'cancelled',
  });
  expect(await shop.ended(edition)).toMatchObject({
    status: 'cancelled',
    total: 2,
    offered: 1,
    skipped: 0,
  });
  source.release();
  expect([...(await shop.offersTo(first)), ...(await shop.offersTo(second))]).toHaveLength(1);
});

it("refuses a service without a file, and shows nothing of another merchant's", async () => {
  const [shop, other] = [await publisher(), await gateway.merchant()];
  const offer = (service_id: string) => other.call('POST', '/v1/editions', { service_id });
  expect(outcome(await offer(other.serviceId))).toBe('409 invalid_state');
  expect(outcome(await offer(shop.merchant.serviceId))).toBe('404 service_not_found');
  expect(outcome(await other.call('GET', `/v1/editions/${(await shop.offer()).id}`))).toBe(
    '404 not_found',
  );
});

it(
  'offers each buyer one delivery across a crash, which they can still get a month later',
  { timeout: 120_000 },
  async () => {
    const shop = await publisher();
    const { merchant } = shop;
    await merchant.ok('POST', '/v1/services', { id: merchant.serviceId, reissues: 0 });
    const buyers = await Promise.all(Array.from({ length: 60 }, () => shop.sell()));
    await shop.publish(SECOND);
    const edition = await shop.offer();
    const count = async () => (await merchant.ok('GET', '/v1/deliveries?limit=1')).pagination.total;
    await expect.poll(count, { interval: 10 }).toBeGreaterThan(60);
    await gateway.stop('SIGKILL');
    // Far enough for the dead process's lease to be over.
    await gateway.start({ clockShiftMs: 600_000 });
    expect(await shop.ended(edition)).toMatchObject({ total: 60, offered: 60, skipped: 0 });
    expect(await count()).toBe(120);
    expect((await eventTypesOf(gateway, `edition-${edition.id}`)).length).toBeLessThan(7);

    await gateway.stop();
    await gateway.start({ clockShiftMs: 30 * DAY_MS });
    const { payer, ...payment } = buyers[0];
    const { data } = await payer.ok('GET', `/v1/payment-intents/${payment.id}/deliveries`);
    const [missed, bought] = [true, false].map((isOffer) =>
      data.find((one: any) => Boolean(one.edition_id) === isOffer),
    );
    expect([missed.status, missed.can_reissue, bought.can_reissue]).toEqual([
      'expired',
      true,
      false,
    ]);
    const { id } = await payer.ok('POST', `/v1/deliveries/${missed.id}/reissue`);
    const { access_url } = await payer.ok('GET', `/v1/deliveries/${id}/access`);
    expect(String((await download(access_url)).bytes)).toBe(SECOND);
    expect(outcome(await payer.call('POST', `/v1/deliveries/${id}/reissue`))).toBe(
      '409 limit_reached',
    );
  },
);
