import { randomUUID } from 'node:crypto';
import { expect, it, onTestFinished } from 'vitest';
import { PROBLEM_KINDS } from '#libs/contracts';
import { REAL_EVENT_STORE } from '../harness/cluster-installation.js';
import { ADMIN_TOKEN, Api, Itpay, outcome } from '../harness/index.js';
import { metricOf } from '../harness/metrics.js';
import { repair, waitForProblems } from '../harness/problems.js';
import { REPOSITORY } from '../harness/process.js';
import { automaticSeller, parkedEvents } from './automatic-sales.js';
import { useCluster } from './use-cluster.js';

const { gateway, cluster } = useCluster(
  {},
  {
    layout: [
      ['manifest', 'payment-intent', 'delivery'],
      ['crypto-worker', 'reconciliation', 'webhook-dispatcher'],
    ],
  },
);

async function startNewerRelease(services: string) {
  const wrapper = [
    ...['sh', '-c', `exec "$2" --import "$0" "$1" serve ${services}`],
    new URL('newer-release.js', import.meta.url).href,
    `${REPOSITORY}dist/apps/cli/src/main.js`,
  ];
  const env = { ...cluster.servers.env, ITPAY_ADMIN_TOKEN: ADMIN_TOKEN, ITPAY_PORT: '0' };
  const itpay = new Itpay([], env, 0, wrapper);
  onTestFinished(async () => void (await itpay.stop()));
  return { url: `http://127.0.0.1:${await itpay.listening()}` };
}

it.skipIf(REAL_EVENT_STORE)('parks poison where it was wanted, and sales go on', async () => {
  const seller = await automaticSeller(gateway);
  const { double, env } = cluster.servers;
  const poison = [
    ['Invented', '{}', '{}'],
    ['WebhookRaised', '{"sequence":"first"}', '{}'],
    ['WebhookRaised', '{}', '{"recordedAt":[]}'],
    ['WebhookRaised', 'not JSON', '{}'],
  ].map(([type, data, metadata]) => ({ stream: `foreign-${randomUUID()}`, type, data, metadata }));
  for (const { stream, type, data, metadata } of poison) {
    await double!.appendRaw(`${env.ITPAY_NAMESPACE}.${stream}`, type!, data!, metadata);
  }

  await seller.sell();
  const reasons = async () =>
    Object.fromEntries(
      (await parkedEvents(gateway)).map(({ consumer, stream, reason }) => [
        `${consumer} ${stream}`,
        reason,
      ]),
    );
  await expect.poll(reasons).toEqual({
    [`webhook-dispatcher ${poison[1]!.stream}`]: 'WebhookRaised has a wrong sequence',
    [`webhook-dispatcher ${poison[2]!.stream}`]: 'EventMetadata has a wrong recorded_at',
    [`webhook-dispatcher ${poison[3]!.stream}`]: expect.stringContaining('unreadable'),
  });
  await expect.poll(() => metricOf(gateway, 'relay_lag_seconds')).toBe(0);
});

it('says that a service is down, and carries out a repair once it is back', async () => {
  const merchant = await gateway.merchant();
  const day = new Date(Date.now() - 3 * 86_400_000).toISOString().slice(0, 10);
  const bill = `time,ref1,ref2,amount\n${day} 12:00,A,B,1.00`;
  await merchant.ok('POST', '/v1/reconciliation/bills?channel=promptpay', bill, {
    'content-type': 'text/csv',
  });
  const [problem] = await waitForProblems(gateway, merchant.account.id, 'unmatched_bill');
  const [at] = cluster.replicasOf('reconciliation');
  await cluster.processes[at!]!.stop();

  const summary = () => gateway.admin.ok('GET', '/v1/admin/problems/summary');
  await expect
    .poll(async () => (await summary()).unavailable)
    .toEqual(
      expect.arrayContaining(
        ['quarantined_stream', 'overdue_jobs', 'unmatched_bill'].map((kind) => ({
          kind,
          reason: 'service_down',
        })),
      ),
    );
  expect((await summary()).counts).toContainEqual(
    expect.objectContaining({ kind: 'unmatched_bill' }),
  );
  expect(await repair(gateway, 'dismiss', problem)).toMatchObject({ status: 'queued' });
  await gateway.stop();
  await gateway.start();
  await waitForProblems(gateway, merchant.account.id, 'unmatched_bill', 0);
});

// Last, since the payment that it leaves keeps any bill from being matched.
it("leaves a newer release's stream alone until a replica of that release takes it up", async () => {
  const [seller, other] = [await automaticSeller(gateway), await automaticSeller(gateway)];
  const { merchant } = seller;
  const parkedBefore = await parkedEvents(gateway);
  const newer = new Api(await startNewerRelease('gateway payment-intent'), merchant.token);
  const { id } = await merchant.createPayment();
  await newer.ok('POST', `/v1/sandbox/payment-intents/${id}/pay`);

  const reply = await merchant.call('GET', `/v1/payment-intents/${id}`);
  expect(outcome(reply)).toBe('503 service_unavailable');
  expect(reply.headers.has('retry-after')).toBe(true);
  for (const consumer of ['delivery', 'webhook-dispatcher']) {
    await expect
      .poll(() => gateway.log())
      .toMatch(
        new RegExp(`"${consumer}".*payment-${id}.*${merchant.account.id}.*left for a newer`),
      );
  }
  // Enough to reach the waiting stream's partition, nearly always.
  await Promise.all(Array.from({ length: 6 }, other.sell));
  expect(merchant.receiver.calls).toEqual([]);

  await startNewerRelease('delivery webhook-dispatcher');
  await merchant.receiver.waitFor('payment_intent.succeeded', id);
  await expect.poll(() => seller.announced(id)).toBeDefined();
  expect(await parkedEvents(gateway)).toEqual(parkedBefore);
});

it('says that it cannot tell what is stuck while Redis is down', async () => {
  await cluster.servers.redis!.process.stop();
  for (const path of ['/v1/admin/problems', '/v1/admin/problems/summary']) {
    expect((await gateway.admin.ok('GET', path)).unavailable).toEqual(
      PROBLEM_KINDS.map((kind) => ({ kind, reason: 'read_model_unavailable' })),
    );
  }
});
