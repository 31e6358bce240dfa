import { expect, it, onTestFinished } from 'vitest';
import { freePort, SHARED_PROCESSES } from '#testing/local-servers';
import { ADMIN_TOKEN, Api, Itpay, outcome } from '../harness/index.js';
import { sellPlan } from '../harness/subscriber.js';
import { operatorOf } from '../harness/suspension.js';
import { useCluster } from './use-cluster.js';

const { gateway, cluster } = useCluster({}, { layout: [...SHARED_PROCESSES, ['payment-intent']] });

it('holds a suspension at once on every replica, and with Redis empty', async () => {
  const env = { ...cluster.servers.env, ITPAY_ADMIN_TOKEN: ADMIN_TOKEN };
  const second = new Itpay(['serve', 'gateway'], { ...env, ITPAY_PORT: String(await freePort()) });
  onTestFinished(async () => void (await second.stop()));
  const replicas = [gateway, { url: `http://127.0.0.1:${await second.listening()}` }];
  const merchant = await gateway.merchant();
  await sellPlan(merchant);
  const { suspend, resume } = operatorOf(gateway, merchant);
  const link = `/v1/payment-links/${merchant.serviceId}/payments`;
  // Twice through each gateway, which takes the replicas of payment-intent in turn.
  async function outcomes() {
    const seen = new Set<string>();
    for (const replica of replicas.flatMap((one) => [one, one])) {
      const own = new Api(replica, merchant.token);
      seen.add(outcome(await own.call('POST', '/v1/payment-intents', merchant.paymentRequest())));
    }
    for (const replica of replicas.flatMap((one) => [one, one])) {
      seen.add(outcome(await new Api(replica).call('POST', link, { plan_id: 'starter' })));
    }
    return [...seen];
  }

  expect(await outcomes()).toEqual(['201']);
  await suspend();
  expect(await outcomes()).toEqual(['403 merchant_suspended']);
  await cluster.servers.redis!.flush();
  expect(await outcomes()).toEqual(['403 merchant_suspended']);
  await resume();
  expect(await outcomes()).toEqual(['201']);
});
