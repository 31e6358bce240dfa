import { Webhook } from 'standardwebhooks';
import { beforeEach, describe, expect, it } from 'vitest';
import { DAY_MS } from '#libs/kernel';
import { Api, outcome, Receiver, type TestMerchant, useGateway } from './harness/index.js';
import { waitForEvent } from './harness/stored.js';

const PAID = 'payment_intent.succeeded';
const TIME = expect.stringMatching(/^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ$/);
const SLOWLY = { interval: 200 };

const gateway = useGateway({
  ITPAY_WEBHOOK_RETRY_SECONDS: '0.1,0.1',
  ITPAY_WEBHOOK_BREAKER_SECONDS: '3600',
});

let merchant: TestMerchant;
let extra: Receiver;
let endpoint: { id: string; secret: string };
let path: string;

beforeEach(async () => {
  [merchant, extra] = await Promise.all([gateway.merchant(), Receiver.start()]);
  endpoint = await merchant.ok('POST', '/v1/webhook-endpoints', {
    url: extra.url,
    enabled_events: [PAID],
  });
  path = `/v1/webhook-endpoints/${endpoint.id}`;
});

const logs = async (query: string) =>
  (await merchant.ok('GET', `/v1/webhooks/logs?limit=100&${query}`)).data;
const own = (query = '') => logs(`endpoint_id=${endpoint.id}&${query}`);
const callsOf = async (id: string) => (await merchant.ok('GET', `/v1/webhooks/${id}`)).calls;
const sell = (count: number) =>
  Promise.all(Array.from({ length: count }, () => merchant.paidPayment()));

function answerWith(status: number, body = '') {
  extra.answer = (_, response) => response.writeHead(status).end(body);
}

async function openBreaker() {
  answerWith(500);
  await sell(14);
  await expect.poll(() => merchant.ok('GET', path), SLOWLY).toHaveProperty('breaker');
  // With several replicas, those may all have been dropped by now.
  const [waiting] = await sell(1);
  await expect.poll(() => own(`object_id=${waiting.id}`), SLOWLY).toHaveLength(1);
}

describe('a test event', () => {
  it('goes signed to that endpoint alone, once for a key, and is logged with its answer', async () => {
    const { cursor } = await merchant.ok('GET', '/v1/events');
    answerWith(200, 'Hello');
    const send = () => merchant.ok('POST', `${path}/test`, { idempotency_key: 'one' });
    const sent = await send();
    expect(await send()).toEqual(sent);

    await expect
      .poll(() => callsOf(sent.event_id), SLOWLY)
      .toMatchObject([{ status: 'succeeded', attempt_log: [{ response_excerpt: 'Hello' }] }]);
    const verified = extra.calls.map(({ raw, headers }) =>
      new Webhook(endpoint.secret).verify(raw, headers as any),
    );
    expect(verified).toMatchObject([
      { id: sent.event_id, type: 'webhook.test', data: { id: endpoint.id, test: true } },
    ]);
    expect(await logs('type=webhook.test')).toMatchObject([{ endpoint_id: endpoint.id }]);
    expect(
      (await merchant.ok('GET', '/v1/events?after=' + encodeURIComponent(cursor))).data,
    ).toEqual([]);
    expect(merchant.receiver.calls).toEqual([]);
  });

  it('is tried once, also during a pause, and is not among the events to recover', async () => {
    answerWith(500);
    await merchant.ok('POST', `${path}/pause`);
    await merchant.ok('POST', `${path}/test`);
    await expect.poll(() => own(), SLOWLY).toMatchObject([{ status: 'dropped', attempts: 1 }]);
    expect((await merchant.ok('GET', '/v1/webhooks/dropped')).data).toEqual([]);
    expect((await merchant.ok('POST', '/v1/webhooks/replay', { since: '2020-01-01' })).count).toBe(
      0,
    );
  });
});

it('a replay of what failed spares the endpoint that has the event', async () => {
  answerWith(500);
  await sell(1);
  await expect.poll(() => logs('status=dropped'), SLOWLY).toHaveLength(1);
  await expect.poll(() => logs('status=succeeded'), SLOWLY).toHaveLength(1);
  const { id } = extra.calls[0]!.event;
  const replay = (body?: object) => merchant.call('POST', `/v1/webhooks/${id}/replay`, body);
  answerWith(200);

  expect((await replay({ status: 'failed' })).body.count).toBe(1);
  await expect
    .poll(() => callsOf(id), SLOWLY)
    .toMatchObject([{ resends: [] }, { status: 'succeeded', resends: [{}] }]);
  expect(outcome(await replay({ status: 'failed' }))).toBe('409 invalid_state');
  expect((await replay()).body.count).toBe(2);
});

it('an open breaker shows on its endpoint and its waiting calls, until a try succeeds', async () => {
  expect(outcome(await merchant.call('POST', `${path}/retry`))).toBe('409 invalid_state');
  await openBreaker();
  const { breaker } = (await merchant.ok('GET', '/v1/webhook-endpoints')).data[0];
  expect(breaker).toEqual({
    opened_at: TIME,
    cause: 'The endpoint answered HTTP 500.',
    next_try_at: TIME,
  });
  expect((Date.parse(breaker.next_try_at) - Date.parse(breaker.opened_at)) / 3_600_000).toBeCloseTo(
    1,
    1,
  );

  answerWith(502);
  const tried = await merchant.ok('POST', `${path}/retry`);
  await expect
    .poll(() => callsOf(tried.event_ids[0]), SLOWLY)
    .toMatchObject([
      {},
      { breaker: { opened_at: breaker.opened_at, cause: expect.stringContaining('502') } },
    ]);

  answerWith(200);
  await merchant.ok('POST', `${path}/retry`);
  await expect.poll(() => merchant.ok('GET', path), SLOWLY).not.toHaveProperty('breaker');
  await expect.poll(() => own('status=retrying'), SLOWLY).toEqual([]);
});

it("a service's own endpoint shows its open breaker, which a test event closes", async () => {
  const { serviceId, receiver, secrets, account } = merchant;
  const ofService = `/v1/webhook-endpoints/${serviceId}`;
  receiver.answer = (_, response) => response.writeHead(500).end();
  await sell(14);
  await expect
    .poll(() => merchant.ok('GET', ofService), SLOWLY)
    .toMatchObject({ url: `${receiver.url}/webhook`, breaker: { opened_at: TIME } });
  expect(await merchant.ok('GET', path)).not.toHaveProperty('breaker');

  receiver.answer = (_, response) => response.end();
  const { event_id } = await merchant.ok('POST', `${ofService}/test`);
  const { raw, headers } = await receiver.waitFor('webhook.test', serviceId);
  expect(new Webhook(secrets.webhook_secret).verify(raw, headers as any)).toMatchObject({
    id: event_id,
  });
  await expect.poll(() => merchant.ok('GET', ofService), SLOWLY).not.toHaveProperty('breaker');
  expect(await logs('type=webhook.test')).toMatchObject([{ service_id: serviceId }]);

  for (const outsider of [new Api(gateway, account.live.api_key), await gateway.merchant()]) {
    expect(outcome(await outsider.call('GET', ofService))).toBe('404 not_found');
    expect(outcome(await outsider.call('POST', `${ofService}/test`))).toBe('404 not_found');
  }
  const { body } = await merchant.call('POST', `${ofService}/pause`);
  expect(body.error.message).toContain("an extra endpoint's id");
  await merchant.ok('POST', '/v1/services', { id: serviceId, endpoint: 'none' });
  expect(outcome(await merchant.call('POST', `${ofService}/test`))).toBe('404 not_found');
});

it('the log is filtered to the objects of one sale', async () => {
  const [other] = await sell(1);
  const { id: delivery, payment_intent_id: payment } = await merchant.readyDelivery();
  const refund = async (value: number) =>
    (
      await merchant.ok('POST', '/v1/refunds', {
        payment_intent_id: payment,
        amount: { value, currency: 'CNY' },
      })
    ).id;
  const first = await refund(99);
  await merchant.receiver.waitFor('refund.succeeded', first);
  const last = await refund(600);
  const types = async (ids: string[], query = '') =>
    (await logs(`object_id=${ids.join(',')}&${query}`)).map(({ type }) => type).sort();
  const refunded = ['refund.requested', 'refund.succeeded'];

  await expect
    .poll(() => types([last]), SLOWLY)
    .toEqual(['delivery.revoked', ...refunded, 'revocation.succeeded']);
  await expect
    .poll(() => types([delivery]), SLOWLY)
    .toEqual(['delivery.ready', 'delivery.revoked']);
  expect(await types([first], 'type=refund.succeeded')).toEqual(['refund.succeeded']);
  expect(await types([payment])).toEqual([PAID, PAID, ...refunded, ...refunded].sort());
  expect(await types([payment, other.id], `endpoint_id=${endpoint.id}`)).toEqual([PAID, PAID]);
  const whole = await logs(`object_id=${[payment, delivery, first, last].join(',')}`);
  const ofOther = (await merchant.receiver.waitFor(PAID, other.id)).event.id;
  const keys = (rows) => rows.map(({ event_id, endpoint }) => [event_id, endpoint]);
  expect(keys(whole)).toEqual(
    keys((await logs('')).filter(({ event_id }) => event_id !== ofOther)),
  );

  const live = new Api(gateway, merchant.account.live.api_key);
  expect((await live.ok('GET', `/v1/webhooks/logs?object_id=${payment}`)).data).toEqual([]);
  const { body } = await merchant.call('GET', '/v1/webhooks/logs?object_id=order-1');
  expect(body.error.details.field).toBe('object_id');
});

describe('a paused endpoint', () => {
  it('gets every event once, however the pauses fall among them', async () => {
    const selling = sell(12);
    for (let round = 0; round < 6; round++) {
      await merchant.ok('POST', `${path}/pause`);
      await sell(1);
      await merchant.ok('POST', `${path}/resume`);
    }
    await selling;
    await expect.poll(() => own('status=succeeded'), SLOWLY).toHaveLength(18);
    expect(extra.calls).toHaveLength(18);
  });

  it('holds a retry and a replay too, with their attempts unused', async () => {
    const [sent] = await sell(1);
    const { event } = await extra.waitFor(PAID, sent.id);
    await expect.poll(() => own('status=succeeded'), SLOWLY).toHaveLength(1);
    extra.answer = async (_, response) => {
      await merchant.ok('POST', `${path}/pause`);
      response.writeHead(500).end();
    };
    await sell(1);
    await expect.poll(() => own('status=paused'), SLOWLY).toMatchObject([{ attempts: 1 }]);
    await merchant.ok('POST', `/v1/webhooks/${event.id}/replay`, { endpoint_id: endpoint.id });
    await waitForEvent(gateway, `call-${event.id}.${endpoint.id}`, 'CallHeld');
    expect(outcome(await merchant.call('POST', `${path}/retry`))).toBe('409 invalid_state');
    expect(extra.calls).toHaveLength(2);

    answerWith(200);
    await merchant.ok('POST', `${path}/resume`);
    await extra.waitFor(PAID, sent.id, 2);
    await expect
      .poll(() => own(), SLOWLY)
      .toMatchObject([{ status: 'succeeded', attempts: 2 }, {}]);
  });

  it('has its waiting calls cancelled when it is deleted', async () => {
    await merchant.ok('POST', `${path}/pause`);
    await sell(1);
    await expect.poll(() => own(), SLOWLY).toMatchObject([{ status: 'paused' }]);
    await merchant.ok('DELETE', path);
    await expect.poll(() => own(), SLOWLY).toMatchObject([{ status: 'cancelled', attempts: 0 }]);
    expect(outcome(await merchant.call('POST', `${path}/resume`))).toBe('404 not_found');
  });

  it('gets what it missed after a restart and a month, while the others went on', async () => {
    const paused = await merchant.ok('POST', `${path}/pause`);
    expect(paused).toMatchObject({ status: 'paused', paused_at: TIME });
    expect(await merchant.ok('POST', `${path}/pause`)).toEqual(paused);
    const payments = await sell(3);
    for (const { id } of payments) await merchant.receiver.waitFor(PAID, id);
    await expect.poll(() => own('status=paused'), SLOWLY).toHaveLength(3);

    await gateway.stop();
    await gateway.start({ clockShiftMs: 30 * DAY_MS });
    expect(await own()).toMatchObject(Array(3).fill({ status: 'paused', attempts: 0 }));
    expect(extra.calls).toEqual([]);
    extra.answer = ({ event }, response) =>
      response.writeHead(extra.about(event.data.id).length < 3 ? 500 : 200).end();
    const resumed = await merchant.ok('POST', `${path}/resume`);
    expect([resumed.status, resumed.paused_at]).toEqual(['active', undefined]);
    await expect
      .poll(() => own(), SLOWLY)
      .toMatchObject(Array(3).fill({ status: 'succeeded', attempts: 3 }));
    expect(await own('status=paused')).toEqual([]);
  });
});
