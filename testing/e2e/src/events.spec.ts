import { describe, expect, it } from 'vitest';
import { Api, download, outcome, useGateway } from './harness/index.js';
import { expectRefused } from './harness/refusals.js';

const gateway = useGateway();

const poll = (api: Api, after: string, wait = 0) =>
  api.call('GET', `/v1/events?after=${after}&wait=${wait}`);
const cursorOf = async (api: Api) => (await api.ok('GET', '/v1/events')).cursor as string;

/** Follows the cursor until it has that many events. */
async function follow(api: Api, cursor: string, count: number) {
  const pages: any[][] = [];
  await expect
    .poll(async () => {
      const page = await api.ok('GET', `/v1/events?after=${cursor}`);
      cursor = page.cursor;
      pages.push(page.data);
      return pages.flat().length;
    })
    .toBeGreaterThanOrEqual(count);
  return { pages, events: pages.flat(), cursor };
}

describe('the feed of events', () => {
  it('starts from now, and gives the bodies of the webhooks in order', async () => {
    const merchant = await gateway.merchant();
    await merchant.paidPayment();
    const start = await merchant.ok('GET', '/v1/events');
    expect(start.data).toEqual([]);
    const { id, payment_intent_id, access } = await merchant.readyDelivery();
    await download(access.url);

    const { events, cursor } = await follow(merchant, start.cursor, 3);
    const sent = [
      await merchant.receiver.waitFor('payment_intent.succeeded', payment_intent_id),
      await merchant.receiver.waitFor('delivery.ready', id),
      await merchant.receiver.waitFor('delivery.delivered', id),
    ];
    expect(events.map((event) => JSON.stringify(event))).toEqual(sent.map(({ raw }) => raw));
    expect((await poll(merchant, cursor)).body.data).toEqual([]);
    expect((await follow(merchant, start.cursor, 3)).events).toEqual(events);
  });

  it('pages past 100 events without losing or repeating one', async () => {
    const merchant = await gateway.merchant();
    const cursor = await cursorOf(merchant);
    const paid = [];
    for (let round = 0; round < 7; round++) {
      paid.push(...(await Promise.all(Array.from({ length: 15 }, () => merchant.paidPayment()))));
    }
    const { pages, events } = await follow(merchant, cursor, paid.length);
    expect(Math.max(...pages.map((page) => page.length))).toBeLessThanOrEqual(100);
    expect(events.map(({ data }) => data.id).sort()).toEqual(paid.map(({ id }) => id).sort());
  });

  it("shows nothing of another merchant or mode, and takes neither's cursor", async () => {
    const [merchant, other] = [await gateway.merchant(), await gateway.merchant()];
    const live = new Api(gateway, merchant.account.live.api_key);
    const [cursor, liveCursor] = [await cursorOf(merchant), await cursorOf(live)];
    await other.paidPayment();
    const { id } = await merchant.paidPayment();

    const { events } = await follow(merchant, cursor, 1);
    expect(events.map(({ data }) => data.id)).toEqual([id]);
    expect((await poll(live, liveCursor)).body.data).toEqual([]);
    await expectRefused(
      gateway,
      [poll(other, cursor), '400 invalid_request', 'after'],
      [poll(live, cursor), '400 invalid_request', 'after'],
      [poll(merchant, cursor.slice(0, -4)), '400 invalid_request', 'after'],
      [poll(merchant, cursor, 11), '400 invalid_request', 'wait'],
    );
  });

  it("holds requests until the merchant's own event comes, and only so many", async () => {
    const [merchant, other] = [await gateway.merchant(), await gateway.merchant()];
    const { id } = await merchant.createPayment();
    const cursor = await cursorOf(merchant);
    // A cluster has two replicas, each with ten places. A refusal shows that requests are waiting.
    const waiting = Array.from({ length: 21 }, () => poll(merchant, cursor, 10));
    expect(outcome(await Promise.race(waiting))).toBe('429 rate_limit_exceeded');
    await other.paidPayment();
    await merchant.ok('POST', `/v1/sandbox/payment-intents/${id}/pay`);

    const answered = (await Promise.all(waiting)).filter(({ status }) => status === 200);
    expect(answered.length).toBeGreaterThanOrEqual(10);
    for (const { body } of answered) expect(body.data).toMatchObject([{ data: { id } }]);
    const idle = await poll(merchant, answered[0]!.body.cursor, 1);
    expect([idle.status, idle.body.data]).toEqual([200, []]);
  });
});

it('lists the merchants for the operator, without their secrets', async () => {
  const shop = { name: 'Listed', email: 'owner@shop.example' };
  const { live, test, ...profile } = await gateway.admin.ok('POST', '/v1/merchants', shop);
  const { data, pagination } = await gateway.admin.ok('GET', '/v1/admin/merchants?limit=100');
  expect(data).toContainEqual(profile);
  expect(data).toHaveLength(Math.min(100, pagination.total));
});
