import { randomBytes, randomUUID } from 'node:crypto';
import { Kafka, logLevel } from 'kafkajs';
import { afterEach, describe, expect, it } from 'vitest';
import { SEPARATE_PROCESSES } from '#testing/local-servers';
import { REAL_EVENT_STORE } from '../harness/cluster-installation.js';
import { Api, download, outcome, sha256 } from '../harness/index.js';
import { sourceOf } from '../harness/source.js';
import { useCluster } from './use-cluster.js';

const { gateway, cluster } = useCluster({}, { ownKafka: true, layout: SEPARATE_PROCESSES });
const ALL_UP = { event_store: 'up', bus: 'up', read_models: 'up', goods: 'up' };
const UNAVAILABLE = '503 service_unavailable';

async function readiness() {
  const { members } = cluster.servers.plan;
  const replies = await Promise.all(
    members.map(({ port }) => new Api({ url: `http://127.0.0.1:${port}` }).call('GET', '/readyz')),
  );
  return replies.map(({ status, body }) => ({
    status,
    ...(body.dependencies ?? body.error.details.dependencies),
  }));
}

async function expectEveryProcess(status: number, down: object = {}) {
  const expected = cluster.processes.map(() => ({ status, ...ALL_UP, ...down }));
  await expect.poll(readiness, { interval: 250 }).toEqual(expected);
}

afterEach(() => expectEveryProcess(200));

describe('routing', () => {
  it('lets no request reach a service but through the gateway', async () => {
    const merchant = await gateway.merchant();
    const { id, access } = await merchant.readyDelivery();
    const { port } = cluster.servers.plan.members[cluster.replicasOf('delivery')[0]!]!;
    const url = `http://127.0.0.1:${port}`;
    const direct = new Api({ url }, merchant.token);
    const forged = { 'itpay-principal': 'abc.e30.abc' };
    expect(outcome(await direct.call('GET', `/v1/deliveries/${id}`))).toBe('401 auth_invalid');
    expect(outcome(await direct.call('GET', `/v1/deliveries/${id}`, undefined, forged))).toBe(
      '401 auth_invalid',
    );
    expect(outcome(await download(access.url.replace(gateway.url, url)))).toBe('401 auth_invalid');
    expect(outcome(await merchant.call('GET', `/v1/deliveries/${id}`, undefined, forged))).toBe(
      '200',
    );
  });

  it('uses the replica that is left, and answers 503 only for a service that has none', async () => {
    const merchant = await gateway.merchant();
    const { id } = await merchant.readyDelivery();
    const [first, second] = cluster.replicasOf('delivery') as [number, number];
    await cluster.processes[first]!.stop();
    for (let reads = 0; reads < 4; reads++) await merchant.delivery(id);

    await cluster.processes[second]!.stop();
    const reply = await merchant.call('GET', `/v1/deliveries/${id}`);
    expect([outcome(reply), reply.headers.has('retry-after')]).toEqual([UNAVAILABLE, true]);
    expect(reply.body.error.message).toContain('delivery service');
    await merchant.createPayment();
    await Promise.all([first, second].map((at) => cluster.relaunch(at)));
  });
});

describe('Redis', () => {
  it('refuses a revoked key, a revoked link and a spent link while it is down, behind or empty', async () => {
    const { redis } = cluster.servers;
    const [merchant, leaver] = await Promise.all([gateway.merchant(), gateway.merchant()]);
    const file = randomBytes(1000);
    const [revoked, spent] = await Promise.all([1, 2].map(() => merchant.readyDelivery(file)));
    const expectRefusals = async () => {
      expect(outcome(await leaver.call('GET', '/v1/api-keys'))).toBe('401 auth_revoked');
      expect(outcome(await download(revoked.access.url))).toBe('410 delivery_revoked');
      expect(outcome(await download(spent.access.url))).toBe('410 delivery_already_consumed');
    };
    expect((await merchant.ok('GET', '/v1/deliveries?status=ready')).data).toHaveLength(2);

    // Frozen, it goes on holding both deliveries as ready.
    redis.process.freeze();
    try {
      const [key] = (await leaver.ok('GET', '/v1/api-keys')).data;
      await leaver.ok('DELETE', `/v1/api-keys/${key.id}`);
      await merchant.ok('POST', `/v1/deliveries/${revoked.id}/revoke`);
      expect(sha256((await download(spent.access.url)).bytes)).toBe(sha256(file));
      await expectRefusals();
    } finally {
      await redis.process.stop();
    }
    await expectEveryProcess(503, { read_models: 'down' });
    await expectRefusals();
    expect(outcome(await merchant.call('GET', '/v1/deliveries'))).toBe(UNAVAILABLE);

    await redis.process.start();
    await expectRefusals();
    await merchant.receiver.waitFor('delivery.revoked', revoked.id);
    await expect
      .poll(async () =>
        (await merchant.ok('GET', '/v1/deliveries')).data.map(({ status }: any) => status).sort(),
      )
      .toEqual(['delivered', 'revoked']);
  });
});

describe('Kafka', () => {
  it('takes writes while it is down, and catches up afterwards', async () => {
    const { kafka } = cluster.servers;
    const merchant = await gateway.merchant();
    await kafka!.process.stop();
    await expectEveryProcess(503, { bus: 'down' });
    const file = randomBytes(100);
    const goods = { source_url: (await sourceOf(file)).url };
    const { id } = await merchant.createDelivery(file, { goods });
    expect((await merchant.delivery(id)).status).toBe('pending');
    await kafka!.process.start();
    await merchant.waitForStatus(id, 'ready', 90_000);
    await merchant.receiver.waitFor('delivery.ready', id);
  });
});

describe('wiping Redis and Kafka together', () => {
  it('brings back the timers, and repeats no delivery and no settled webhook', async () => {
    const { redis, kafka, env } = cluster.servers;
    const merchant = await gateway.merchant();
    const done = await merchant.readyDelivery();
    await download(done.access.url);
    const settled = async () => {
      const own = new Set(merchant.receiver.calls.map(({ event }) => `call-${event.id}`));
      return (await cluster.events()).filter(
        ({ stream, type }) => own.has(stream) && type === 'CallSucceeded',
      );
    };
    await expect.poll(settled).toHaveLength(3);
    const unpaid = await merchant.createPayment({ expires_in: 5 });

    await Promise.all([
      redis.flush(),
      deleteTopic(kafka!.brokers, `${env.ITPAY_NAMESPACE}.events`),
    ]);
    // Partitions are in order, so the old events have been seen again by the time new ones are.
    const later = await Promise.all([1, 2, 3, 4, 5, 6].map(() => merchant.createDelivery()));
    for (const { id } of later) await merchant.waitForStatus(id, 'ready', 90_000);
    await merchant.receiver.waitFor('payment_intent.expired', unpaid.id);

    expect(
      merchant.receiver
        .about(done.id)
        .map(({ event }) => event.type)
        .sort(),
    ).toEqual(['delivery.delivered', 'delivery.ready']);
    expect(outcome(await download(done.access.url))).toBe('410 delivery_already_consumed');
  });
});

describe.skipIf(REAL_EVENT_STORE)('the event store', () => {
  it('gives 503 while it is down, and the same key then makes the one object', async () => {
    const { double } = cluster.servers;
    const merchant = await gateway.merchant();
    const create = () =>
      merchant.call('POST', '/v1/payment-intents', merchant.paymentRequest(), {
        'idempotency-key': 'k',
      });
    await double!.process.stop();
    await expectEveryProcess(503, { event_store: 'down' });
    expect(outcome(await create())).toBe(UNAVAILABLE);
    expect(outcome(await gateway.anonymous.call('GET', '/healthz'))).toBe('200');

    await double!.process.start();
    await expectEveryProcess(200);
    await double!.loseNextAppendAnswers(2);
    const [first, repeat] = [await create(), await create()];
    expect([first.status, repeat.body]).toEqual([201, first.body]);
  });
});

describe('a poison event', () => {
  it('is parked without holding anything up, and can be listed and retried', async () => {
    const stream = `foreign-${randomUUID()}`;
    const poison = {
      id: randomUUID(),
      type: 'DeliveryCreated',
      data: { ttlSeconds: 'soon' },
      metadata: {},
    };
    await cluster.servers.eventStore.append(stream, -1, [poison]);
    // Delivery takes this type too, and parks it by itself.
    const listed = async () =>
      (await gateway.admin.ok('GET', '/v1/admin/parked-events')).data.filter(
        ({ consumer }) => consumer !== 'delivery',
      );
    const parked = {
      status: 'parked',
      consumer: 'crypto-worker',
      stream,
      reason: expect.stringContaining('ttl_seconds'),
    };
    await expect.poll(listed).toMatchObject([parked]);
    await (await gateway.merchant()).readyDelivery();

    const [{ id }] = await listed();
    const retry = await gateway.admin.ok('POST', `/v1/admin/parked-events/${id}/retry`);
    expect(retry.status).toBe('retrying');
    await expect.poll(listed).toMatchObject([parked]);
    expect(outcome(await gateway.admin.call('POST', '/v1/admin/parked-events/none/retry'))).toBe(
      '404 not_found',
    );
  });
});

async function deleteTopic(broker: string, topic: string) {
  const admin = new Kafka({ brokers: [broker], logLevel: logLevel.NOTHING }).admin();
  await admin.connect();
  await admin.deleteTopics({ topics: [topic] }).finally(() => admin.disconnect());
}
