import { randomBytes } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import {
  Api,
  download,
  outcome,
  Receiver,
  sha256,
  TestMerchant,
  useGateway,
} from './harness/index.js';
import { numberedKeys, TestPool } from './harness/key-pools.js';
import { metricOf } from './harness/metrics.js';
import {
  failDelivery,
  problemsOf,
  QUICK_RETRIES,
  repair,
  waitForProblems,
} from './harness/problems.js';
import { Tamper } from './harness/tamper.js';

const PAID = 'payment_intent.succeeded';
const LATER = { 'retry-after': '3600' };
const DONE = { status: 'done', refused: [], remaining: 0 };

const gateway = useGateway(QUICK_RETRIES);
const tamper = new Tamper(gateway);

const waitFor = ({ account }: TestMerchant, kind: string, count?: number) =>
  waitForProblems(gateway, account.id, kind, count);
const ofMerchant = ({ account }: TestMerchant, kind: string) => ({ kind, merchant_id: account.id });
const deliveriesOf = async (merchant: TestMerchant) =>
  (await merchant.ok('GET', '/v1/deliveries')).data;

/** A merchant with an extra endpoint that refuses its sales' webhooks. */
async function withBrokenEndpoint(sales: number, status = 500, headers = {}) {
  const [merchant, receiver] = [await gateway.merchant(), await Receiver.start()];
  receiver.answer = (_, response) => response.writeHead(status, headers).end('REPLY-SECRET');
  const url = `${receiver.url}/hook?key=URL-SECRET`;
  const { id } = await merchant.ok('POST', '/v1/webhook-endpoints', {
    url,
    enabled_events: [PAID],
  });
  const payer = { email: 'buyer@example.com' };
  await Promise.all(Array.from({ length: sales }, () => merchant.paidPayment({ payer })));
  const mend = () => {
    receiver.calls.length = 0;
    receiver.answer = (_, response) => response.end();
  };
  return { merchant, receiver, mend, endpoint: `/v1/webhook-endpoints/${id}` };
}

describe('webhooks', () => {
  it('are listed by merchant without their secrets, and are each resent once', async () => {
    const [{ merchant, receiver, mend }, other] = await Promise.all([
      withBrokenEndpoint(3),
      withBrokenEndpoint(1),
    ]);
    const problems = await waitFor(merchant, 'dropped_webhook', 3);
    await waitFor(other.merchant, 'dropped_webhook');
    expect(problems[0]).toMatchObject({
      merchant_name: 'Test shop',
      livemode: false,
      subject: PAID,
      reason: 'The endpoint answered HTTP 500.',
      remedies: ['retry', 'hand_over', 'dismiss'],
    });
    expect(JSON.stringify(problems)).not.toMatch(/SECRET|buyer@/);
    const { id } = merchant.account;
    expect(await problemsOf(gateway, id, 'offset=1&limit=1')).toEqual([problems[1]]);
    expect(await problemsOf(gateway, id, 'mode=live')).toEqual([]);
    const { merchants } = await gateway.admin.ok('GET', '/v1/admin/problems/summary');
    expect(merchants.find(({ merchant_id }: any) => merchant_id === id)).toMatchObject({
      total: 3,
      live: 0,
      counts: [{ kind: 'dropped_webhook', count: 3 }],
      since: problems[2].since,
    });

    // Too early: the endpoint is still down, so the problem stays.
    const before = receiver.calls.length;
    expect(await repair(gateway, 'retry', problems[0])).toEqual({ ...DONE, accepted: 1 });
    await expect.poll(() => problemsOf(gateway, id)).toEqual(problems);
    expect(receiver.calls).toHaveLength(before + 1);

    mend();
    const all = ofMerchant(merchant, 'dropped_webhook');
    await Promise.all([repair(gateway, 'retry', all), repair(gateway, 'retry', all)]);
    await waitFor(merchant, 'dropped_webhook', 0);
    expect(receiver.calls.map(({ event }) => event.id).sort()).toEqual(
      problems.map(({ object_id }) => object_id).sort(),
    );
    expect(await repair(gateway, 'retry', problems[0])).toEqual({ ...DONE, accepted: 0 });
    await waitFor(other.merchant, 'dropped_webhook');
  });

  it('are counted for every merchant beside one with hundreds, and live mode comes first', async () => {
    const { merchant, receiver } = await withBrokenEndpoint(0, 503, LATER);
    const live = new Api(gateway, merchant.account.live.api_key);
    const subscribe = (api: Api, type: string) =>
      api.ok('POST', '/v1/webhook-endpoints', { url: receiver.url, enabled_events: [type] });
    await subscribe(live, 'key_pool.created');
    await live.ok('POST', '/v1/key-pools', { name: 'Keys' });
    await Promise.all(Array.from({ length: 15 }, () => subscribe(merchant, PAID)));
    await Promise.all(Array.from({ length: 13 }, () => merchant.paidPayment()));
    const summary = () => gateway.admin.ok('GET', '/v1/admin/problems/summary');
    await expect
      .poll(async () => (await summary()).merchants[0], { interval: 200 })
      .toMatchObject({
        merchant_id: merchant.account.id,
        live: 1,
        counts: [{ kind: 'failing_webhook', count: 209 }],
      });
    const { data, pagination } = await gateway.admin.ok('GET', '/v1/admin/problems?limit=2');
    expect(data.map(({ livemode }: any) => livemode)).toEqual([true, false]);
    expect((await summary()).total).toBe(pagination.total);
    expect(await metricOf(gateway, 'problems{kind="failing_webhook"')).toBe(1);

    const request = { ...ofMerchant(merchant, 'failing_webhook'), remedy: 'dismiss', mode: 'test' };
    expect(await gateway.admin.ok('POST', '/v1/admin/problems/repair', request)).toMatchObject({
      accepted: 208,
    });
    await waitFor(merchant, 'failing_webhook', 1);
  });

  it('show while they are still being retried, and can be sent ahead of their schedule', async () => {
    const { merchant, receiver, mend } = await withBrokenEndpoint(1, 503, LATER);
    const [problem] = await waitFor(merchant, 'failing_webhook');
    mend();
    await repair(gateway, 'retry', problem);
    await waitFor(merchant, 'failing_webhook', 0);
    expect(receiver.calls).toHaveLength(1);
  });

  it('are not handed over in live mode by a gateway that cannot mail', async () => {
    const email = `owner-${randomBytes(4).toString('hex')}@example.com`;
    const account = await gateway.admin.ok('POST', '/v1/merchants', { name: 'Atlas', email });
    const [live, receiver] = [new Api(gateway, account.live.api_key), await Receiver.start()];
    receiver.answer = (_, response) => response.writeHead(500).end();
    await live.ok('POST', '/v1/webhook-endpoints', {
      url: receiver.url,
      enabled_events: ['key_pool.created'],
    });
    await live.ok('POST', '/v1/key-pools', { name: 'Keys' });
    const [problem] = await waitForProblems(gateway, account.id, 'dropped_webhook');
    const request = { kind: problem.kind, remedy: 'hand_over', id: problem.id };
    const refused = await gateway.admin.call('POST', '/v1/admin/problems/repair', request);
    expect(refused.body.error.message).toContain('no SMTP server');
    expect(await repair(gateway, 'dismiss', problem)).toEqual({ ...DONE, accepted: 1 });
  });

  it("respect the merchant's pause, stay its own to replay, and end with their endpoint", async () => {
    const { merchant, endpoint } = await withBrokenEndpoint(2);
    const [first, second] = await waitFor(merchant, 'dropped_webhook', 2);
    await merchant.ok('POST', `${endpoint}/pause`);
    expect(await repair(gateway, 'retry', first)).toMatchObject({
      accepted: 0,
      refused: [{ id: first.id, message: 'The merchant has paused this endpoint.' }],
    });
    await repair(gateway, 'dismiss', first);
    expect(await waitFor(merchant, 'dropped_webhook')).toEqual([second]);
    expect((await merchant.ok('GET', '/v1/webhooks/dropped')).data).toHaveLength(2);
    await merchant.ok('DELETE', endpoint);
    await repair(gateway, 'retry', second);
    await waitFor(merchant, 'dropped_webhook', 0);
  });
});

describe('a failed delivery', () => {
  it('is reissued once, even for a suspended merchant, and its evidence names the operator', async () => {
    const merchant = await gateway.merchant();
    const { delivery, file, mend } = await failDelivery(merchant);
    const [problem] = await waitFor(merchant, 'failed_delivery');
    expect(problem).toMatchObject({ id: delivery.id, reason: 'source_error' });
    expect(JSON.stringify(problem)).not.toContain('SECRET');
    await gateway.admin.ok('POST', `/v1/admin/merchants/${merchant.account.id}/suspend`, {});

    mend();
    await Promise.all([repair(gateway, 'retry', problem), repair(gateway, 'retry', problem)]);
    await waitFor(merchant, 'failed_delivery', 0);
    const made = (await deliveriesOf(merchant)).filter(({ id }: any) => id !== delivery.id);
    expect(made).toHaveLength(1);
    const { access } = await merchant.waitForStatus(made[0].id, 'ready');
    expect((await download(access.url)).bytes).toEqual(file);
    const { timeline } = await merchant.ok('GET', `/v1/deliveries/${delivery.id}/evidence`);
    expect(JSON.stringify(timeline)).toContain("at the operator's request");
  });

  it('is not delivered again once the merchant has made another, or has refunded it', async () => {
    const merchant = await gateway.merchant();
    const [replaced, refunded] = await Promise.all([
      failDelivery(merchant),
      failDelivery(merchant),
    ]);
    await waitFor(merchant, 'failed_delivery', 2);
    await merchant.readyDelivery(replaced.file, {
      payment_intent_id: replaced.delivery.payment_intent_id,
    });
    await merchant.ok('POST', '/v1/refunds', {
      payment_intent_id: refunded.delivery.payment_intent_id,
    });
    const [problem] = await waitFor(merchant, 'failed_delivery');
    await repair(gateway, 'retry', problem);
    await waitFor(merchant, 'failed_delivery', 0);
    expect(await deliveriesOf(merchant)).toHaveLength(3);
  });

  it("of items asks the merchant's handler again, and comes back if that fails again", async () => {
    const [merchant, handler] = [await gateway.merchant(), await Receiver.start()];
    handler.answer = (_, response) => response.writeHead(400).end('No keys for buyer@example.com');
    const { id } = await merchant.ok('POST', '/v1/deliveries', {
      payment_intent_id: (await merchant.paidPayment()).id,
      type: 'dynamic',
      goods: { type: 'licence', ttl_seconds: 3600 },
      callback_url: handler.url,
      items: [{ product_id: 'seats', name: 'Seat', quantity: 1 }],
    });
    const [problem] = await waitFor(merchant, 'failed_delivery');
    expect(JSON.stringify(problem)).not.toContain('buyer@');
    await repair(gateway, 'dismiss', problem);
    await waitFor(merchant, 'failed_delivery', 0);
    await merchant.ok('POST', `/v1/deliveries/${id}/retry`, {});
    await waitFor(merchant, 'failed_delivery');

    handler.answer = (_, response) => response.end('KEY-1');
    await repair(gateway, 'retry', problem);
    await merchant.waitForStatus(id, 'delivered');
    await waitFor(merchant, 'failed_delivery', 0);
  });

  it('of some items is listed too, and a retry asks only for those that failed', async () => {
    const [merchant, handler] = [await gateway.merchant(), await Receiver.start()];
    const isForMaps = (call: object) => JSON.stringify(call).includes('maps');
    handler.answer = (call, response) =>
      isForMaps(call) ? response.writeHead(400).end() : response.end('KEY-1');
    const { id } = await merchant.ok('POST', '/v1/deliveries', {
      payment_intent_id: (await merchant.paidPayment()).id,
      type: 'dynamic',
      goods: { type: 'licence', ttl_seconds: 3600 },
      callback_url: handler.url,
      items: [
        { product_id: 'seats', name: 'Seat', quantity: 3 },
        { product_id: 'maps', name: 'Map', quantity: 1 },
      ],
    });
    const [problem] = await waitFor(merchant, 'failed_delivery');
    expect(problem).toMatchObject({ id, reason: expect.stringMatching(/: 1 of 2 items$/) });
    await repair(gateway, 'dismiss', problem);
    await waitFor(merchant, 'failed_delivery', 0);
    await merchant.ok('POST', `/v1/deliveries/${id}/retry`, { item: 2 });
    await waitFor(merchant, 'failed_delivery');

    handler.calls.length = 0;
    handler.answer = (_, response) => response.end('KEY-2');
    await Promise.all([repair(gateway, 'retry', problem), repair(gateway, 'retry', problem)]);
    await expect
      .poll(async () => (await merchant.ok('GET', `/v1/deliveries/${id}`)).items)
      .toMatchObject([{ deliverables: ['KEY-1'] }, { deliverables: ['KEY-2'] }]);
    expect(handler.calls.map(isForMaps)).toEqual([true]);
    await waitFor(merchant, 'failed_delivery', 0);
  });

  it('stays listed, and says why, if the merchant has delivered other goods since', async () => {
    const merchant = await gateway.merchant();
    const { payment_intent_id } = (await failDelivery(merchant)).delivery;
    await merchant.readyDelivery(randomBytes(100), { payment_intent_id });
    const [problem] = await waitFor(merchant, 'failed_delivery');
    expect(await repair(gateway, 'retry', problem)).toMatchObject({
      accepted: 0,
      refused: [{ message: expect.stringContaining('of other goods') }],
    });
    expect(await waitFor(merchant, 'failed_delivery')).toEqual([problem]);
  });
});

describe('damage', () => {
  async function damageFile(merchant: TestMerchant) {
    const file = randomBytes(1000);
    const { access } = await merchant.readyDelivery(file);
    const key = await tamper.copyOf(sha256(file));
    await tamper.flipByte(key);
    expect(outcome(await download(access.url))).toBe('503 goods_unavailable');
    const [problem] = await waitFor(merchant, 'damaged_goods');
    return { file, key, problem, url: access.url };
  }

  it('to a file names the blob to restore, and ends when that is back', async () => {
    const merchant = await gateway.merchant();
    const { file, key, problem, url } = await damageFile(merchant);
    expect(problem).toMatchObject({ object_id: key, reason: 'The stored file has changed.' });
    const handOver = { kind: 'damaged_goods', remedy: 'hand_over', id: problem.id };
    const refused = await gateway.admin.call('POST', '/v1/admin/problems/repair', handOver);
    expect(refused.body.error.message).toContain('no e-mail address');

    await tamper.write(key, file);
    expect(await repair(gateway, 'retry', problem)).toMatchObject(DONE);
    await waitFor(merchant, 'damaged_goods', 0);
    expect((await download(url)).bytes).toEqual(file);
  });

  it('to a file can be handed over, and the merchant is mailed what to do', async () => {
    const email = `owner-${randomBytes(4).toString('hex')}@example.com`;
    const account = await gateway.admin.ok('POST', '/v1/merchants', { name: 'Atlas', email });
    const merchant = await TestMerchant.open(gateway, account, 'test', await Receiver.start());
    const { file, problem, url } = await damageFile(merchant);
    const replies = await Promise.all([1, 2, 3].map(() => repair(gateway, 'hand_over', problem)));
    expect(replies).toContainEqual({ ...DONE, accepted: 1 });
    await waitFor(merchant, 'damaged_goods', 0);
    await expect
      .poll(async () => (await merchant.ok('GET', '/v1/sandbox/mail')).data)
      .toMatchObject([{ to: email, text: expect.stringContaining('Upload the same file again') }]);
    const activity = await gateway.admin.ok('GET', `/v1/admin/activity?merchant_id=${account.id}`);
    expect(
      activity.data.filter(({ action }: any) => action === 'problem.handed_over'),
    ).toHaveLength(1);
    await merchant.upload(file);
    expect((await download(url)).bytes).toEqual(file);
  });

  it.each(['retry', 'dismiss'])(
    'to a pool leaves the list with %s, and its buyer is served',
    async (remedy) => {
      const merchant = await gateway.merchant();
      const pool = await (await TestPool.create(merchant, numberedKeys(2))).offer();
      const [key] = await tamper.keys('key-pools', pool.id);
      const bytes = await tamper.read(key!);
      await tamper.remove(key!);
      const payment = await merchant.paidPayment();
      const [problem] = await waitFor(merchant, 'damaged_pool');
      expect(problem.object_id).toBe(pool.id);

      if (remedy === 'retry') await tamper.write(key!, bytes);
      expect(await repair(gateway, remedy, problem)).toMatchObject(DONE);
      await waitFor(merchant, 'damaged_pool', 0);
      await tamper.write(key!, bytes);
      expect((await pool.deliveryOf(payment)).keys).toEqual(['KEY-0']);
    },
  );
});

it('keeps a dismissed bill off the list until its findings change', async () => {
  const merchant = await gateway.merchant();
  const day = new Date(Date.now() - 3 * 86_400_000).toISOString().slice(0, 10);
  const upload = (amount: string) =>
    merchant.ok(
      'POST',
      '/v1/reconciliation/bills?channel=promptpay',
      `time,ref1,ref2,amount\n${day} 12:00,A,B,${amount}`,
      { 'content-type': 'text/csv' },
    );
  const bill = await upload('1.00');
  const [problem] = await waitFor(merchant, 'unmatched_bill');
  expect(problem).toMatchObject({
    id: bill.id,
    subject: `promptpay ${day}`,
    reason: 'missing_in_gateway: 1',
  });
  expect(await repair(gateway, 'retry', problem)).toEqual({ ...DONE, accepted: 1 });
  await expect.poll(() => problemsOf(gateway, merchant.account.id)).toEqual([problem]);
  await repair(gateway, 'dismiss', problem);
  await merchant.ok('POST', `/v1/reconciliation/bills/${bill.id}/match`);
  await waitFor(merchant, 'unmatched_bill', 0);
  await upload('2.00');
  await waitFor(merchant, 'unmatched_bill');
});

it.each([
  [{}, '400 invalid_request', 'either id or merchant_id'],
  [
    { id: 'a', merchant_id: `m_${'0'.repeat(26)}` },
    '400 invalid_request',
    'either id or merchant_id',
  ],
  [{ id: '../a' }, '400 invalid_request', "a problem's id"],
  [{ merchant_id: `m_${'0'.repeat(26)}` }, '404 not_found', 'merchant'],
  [{ id: 'a', kind: 'overdue_jobs' }, '400 invalid_request', 'has no remedy'],
  [{ id: 'a', kind: 'parked_event', remedy: 'hand_over' }, '400 invalid_request', 'retry, dismiss'],
])('refuses the repair %j', async (fields, expected, message) => {
  const request = { kind: 'dropped_webhook', remedy: 'retry', ...fields };
  const reply = await gateway.admin.call('POST', '/v1/admin/problems/repair', request);
  expect([outcome(reply), reply.body.error.message]).toEqual([
    expected,
    expect.stringContaining(message),
  ]);
});
