import { randomBytes } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { openEventStoreDb } from '#libs/adapters/eventstoredb';
import type { DomainEvent } from '#libs/contracts';
import { Clock, timestamp } from '#libs/kernel';
import { Journal } from '#libs/runtime/event-sourcing';
import { SHARED_PROCESSES } from '#testing/local-servers';
import { REAL_EVENT_STORE, SILENT_LOGGER } from '../harness/cluster-installation.js';
import { download, outcome, sha256 } from '../harness/index.js';
import { licenceSeller } from '../harness/licence-seller.js';
import { eventTypesOf, waitForEvent } from '../harness/stored.js';
import { useCluster } from './use-cluster.js';

const { cluster, gateway } = useCluster({}, { layout: SHARED_PROCESSES, ownKafka: true });

/** As a third replica would, which leaves both of the cluster's with the old leader. */
async function revokeAtNewLeader(id: string) {
  const { ITPAY_EVENTSTORE_URL: url, ITPAY_NAMESPACE: namespace } = cluster.servers.env;
  const store = openEventStoreDb({ url, namespace, logger: SILENT_LOGGER });
  const revokedAt = timestamp(Date.now());
  await new Journal(store, new Clock())
    .repository<DomainEvent, DomainEvent>({ category: 'delivery', evolve: (_, event) => event })
    .execute(id, (last) => (last ? [{ type: 'DeliveryRevoked', reason: 'fraud', revokedAt }] : []))
    .finally(() => store.close());
}

describe.skipIf(REAL_EVENT_STORE)('an event store in trouble', () => {
  it.each(['holdCommits', 'holdAppends'] as const)(
    "lets the buyer's retry have the file once, after a receipt that timed out under %s",
    async (hold) => {
      const double = cluster.servers.double!;
      const merchant = await gateway.merchant();
      const file = randomBytes(1000);
      const { id, access } = await merchant.readyDelivery(file);
      await merchant.receiver.waitFor('delivery.ready', id);

      await double[hold]({ type: 'DeliveryDelivered' });
      const first = await download(access.url).finally(() => double.release());
      expect(outcome(first)).toBe('503 service_unavailable');
      await waitForEvent(gateway, `delivery-${id}`, 'DeliveryDelivered');

      const retries = await Promise.all([1, 2, 3, 4].map(() => download(access.url)));
      const served = retries.filter(({ status }) => status === 200);
      expect(served.map(({ bytes }) => sha256(bytes))).toEqual([sha256(file)]);
      expect(outcome(await download(access.url))).toBe('410 delivery_already_consumed');
      expect(await merchant.delivery(id)).toMatchObject({ status: 'delivered', downloads: 1 });
      const events = await eventTypesOf(gateway, `delivery-${id}`);
      expect(events.filter((type) => type === 'DeliveryDelivered')).toHaveLength(1);
    },
  );

  it('shows no keys through a deposed leader that has missed their revocation', async () => {
    const { merchant, order } = await licenceSeller(gateway);
    const { id, access, payer, payment_intent_id } = await order();
    // A replica that still had something to append would find the new leader by that.
    const { event } = await merchant.receiver.waitFor('delivery.delivered', id);
    await waitForEvent(gateway, `call-${event.id}`, 'CallSucceeded');

    await cluster.servers.double!.deposeLeader();
    await revokeAtNewLeader(id);
    // Twice each, so that both replicas are asked.
    const asked = [
      () => download(access.url).then(({ bytes }) => bytes.toString()),
      () => payer.call('GET', `/v1/deliveries/${id}/access`),
      () => payer.call('GET', `/v1/payment-intents/${payment_intent_id}/deliveries`),
    ].flatMap((ask) => [ask(), ask()]);
    expect(JSON.stringify(await Promise.all(asked))).not.toContain('KEY-');
    await expect.poll(async () => outcome(await download(access.url))).toBe('410 delivery_revoked');
    await cluster.servers.double!.cutConnections();
  });
});

it('shows a refunded delivery as revoked in both lists while the bus is down', async () => {
  const { merchant, order } = await licenceSeller(gateway);
  const [forPayer, forMerchant] = [await order(), await order()];
  await cluster.servers.kafka!.process.stop('SIGKILL');
  for (const { payment_intent_id } of [forPayer, forMerchant]) {
    const { id } = await merchant.ok('POST', '/v1/refunds', { payment_intent_id });
    await expect
      .poll(() => merchant.ok('GET', `/v1/refunds/${id}`))
      .toHaveProperty('status', 'succeeded');
  }

  const path = `/v1/payment-intents/${forPayer.payment_intent_id}/deliveries`;
  const { data } = await forPayer.payer.ok('GET', path);
  expect(data).toMatchObject([{ status: 'revoked', items: [{ deliverables: [] }] }]);
  expect(data[0].items[0]).not.toHaveProperty('salt');
  const query = `payment_intent_id=${forMerchant.payment_intent_id}`;
  expect((await merchant.ok('GET', `/v1/deliveries?${query}`)).data).toMatchObject([
    { status: 'revoked' },
  ]);
});
