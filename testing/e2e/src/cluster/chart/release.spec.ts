import { randomBytes } from 'node:crypto';
import { setTimeout } from 'node:timers/promises';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { dashboardQueries, type LocalPrometheus, startPrometheus } from '#tools/dashboards';
import {
  Api,
  closeServers,
  download,
  outcome,
  sha256,
  type TestMerchant,
} from '../../harness/index.js';
import { liveSeller, useSimulators } from '../../harness/live-channels.js';
import { MAIL_FROM, useSmtpServer } from '../../harness/smtp-server.js';
import { sourceOf } from '../../harness/source.js';
import { receiveSpans } from '../../harness/span-receiver.js';
import { sellPlan } from '../../harness/subscriber.js';
import { operatorOf } from '../../harness/suspension.js';
import { describeDirectDownloads } from './direct-downloads.js';
import { probe } from './local-deployment.js';
import { LocalRelease } from './local-release.js';

const file = randomBytes(200_000);
const { spans, env: tracing } = await receiveSpans();
const { simulators, env: channels } = await useSimulators();
const smtp = await useSmtpServer();
const env = {
  NODE_EXTRA_CA_CERTS: smtp.env.NODE_EXTRA_CA_CERTS,
  ...tracing,
  ...channels,
  ITPAY_OUTBOUND_ALLOW: '127.0.0.0/8',
  ITPAY_DELIVERIES_PER_MINUTE: '10000',
};
const release = new LocalRelease(
  {
    kafka: { partitions: 4 },
    mail: { existingSecret: 'smtp', from: MAIL_FROM },
    extraEnv: Object.entries(env).map(([name, value]) => ({ name, value })),
  },
  { smtp: { url: smtp.url() } },
);
let merchant: TestMerchant;
let prometheus: LocalPrometheus | undefined;

beforeAll(async () => {
  await release.install();
  prometheus = await startPrometheus(release.pods.map((pod) => `127.0.0.1:${pod.ports.metrics}`));
  merchant = await release.merchant();
});

afterAll(async () => {
  await prometheus?.remove();
  await release.remove();
  await closeServers();
});

/** No request is repeated, so any one that fails fails the sale. */
async function sell(seller: TestMerchant) {
  const { id } = await seller.createDelivery(file);
  await seller.receiver.waitFor('delivery.ready', id);
  const { status, bytes } = await download((await seller.delivery(id)).access.url);
  expect([status, sha256(bytes)]).toEqual([200, sha256(file)]);
  await seller.receiver.waitFor('delivery.delivered', id);
  return seller.delivery(id);
}

describe("the services, started from the chart's Deployments", () => {
  it('pass their liveness probes and complete a sale', async () => {
    for (const pod of release.pods) {
      const { container } = pod;
      expect(await probe(pod, container.probes.liveness)).toBe(200);
      expect(container.ports.metrics).toBe(Number(container.env.ITPAY_METRICS_PORT));
    }
    expect(await sell(merchant)).toMatchObject({
      status: 'delivered',
      receipt: expect.any(Object),
    });
  });

  it('send one connected trace from the request to the webhook, and log its id', async () => {
    const [traceId, callerId] = [16, 8].map((size) => randomBytes(size).toString('hex'));
    const goods = { source_url: (await sourceOf(file)).url };
    const request = await merchant.deliveryRequest(file, { goods });
    const traceparent = `00-${traceId}-${callerId}-01`;
    const { id } = await merchant.ok('POST', '/v1/deliveries', request, { traceparent });
    const { headers } = await merchant.receiver.waitFor('delivery.ready', id);
    const [, sentTraceId, senderId] = String(headers.traceparent).split('-');
    expect(sentTraceId).toBe(traceId);

    const pathTo = (spanId?: string): string[] => {
      if (spanId === callerId) return ['caller'];
      const span = spans.find((one) => one.traceId === traceId && one.spanId === spanId);
      return span ? [...pathTo(span.parentSpanId), `${span.service}: ${span.name}`] : ['broken'];
    };
    await expect.poll(() => pathTo(senderId)[0]).toBe('caller');
    expect(pathTo(senderId)).toEqual(
      expect.arrayContaining([
        'itpay-gateway: POST /v1/deliveries',
        'itpay-delivery: append delivery',
        'itpay-crypto-worker: process DeliveryCreated',
        'itpay-crypto-worker: job preparations',
        'itpay-webhook-dispatcher: call delivery.ready',
      ]),
    );
    const logs = release.deployments.get('delivery')!.pods[0]!.itpay.stderr;
    expect(logs).toContain(`"trace_id":"${traceId}"`);
  });

  it('keep link tokens out of spans and metrics', async () => {
    const { access } = await merchant.readyDelivery(file);
    const downloads = () => spans.filter(({ name }) => name.includes('/v1/access/')).length;
    const before = downloads();
    await download(access.url.replace(release.ingressUrl, release.url));
    await expect.poll(downloads).toBeGreaterThanOrEqual(before + 2);
    const scrapes = release.pods.map(async ({ ports }) =>
      (await fetch(`http://127.0.0.1:${ports.metrics}/metrics`)).text(),
    );
    const metrics = (await Promise.all(scrapes)).join();
    expect(metrics).not.toMatch(/\w_[0-9A-Za-z]{26}/);
    expect(metrics + JSON.stringify(spans)).not.toContain(
      new URL(access.url).searchParams.get('token'),
    );
  });

  it('give Prometheus a number for every query of the dashboards', async () => {
    const up = async () => (await prometheus!.query('itpay_build_info')).length;
    await expect.poll(up).toBe(release.pods.length);
    await sell(merchant);
    const callback_url = `${merchant.receiver.url}/fulfil`;
    const { id } = await merchant.createDelivery(file, { type: 'callback', callback_url });
    await merchant.waitForStatus(id, 'delivered');
    const live = await liveSeller(release, 'alipay', simulators.alipay);
    await live.paid({ payer: { email: 'buyer@example.com' } });
    await smtp.waitFor('buyer@example.com');

    let silent = dashboardQueries();
    expect(silent.length).toBeGreaterThan(50);
    const stillSilent = async () => {
      const answers = await Promise.all(silent.map(({ expr }) => prometheus!.query(expr)));
      silent = silent.filter((_, at) => !answers[at]!.some(({ value }) => isFinite(+value[1])));
      return silent;
    };
    await expect.poll(stillSilent, { interval: 500 }).toEqual([]);
  });

  it("count a suspended merchant's refusal once, whichever service makes it", async () => {
    const seller = await release.merchant();
    await sellPlan(seller, { trial_days: 7 });
    await operatorOf(release, seller).suspend();
    const trial = { plan_id: 'starter', payer: { email: 'buyer@example.com' } };
    const refusals = [
      await seller.call('POST', '/v1/payment-intents', seller.paymentRequest()),
      await new Api(release).call('POST', `/v1/payment-links/${seller.serviceId}/trials`, trial),
    ];
    expect(refusals.map(outcome)).toEqual(refusals.map(() => '403 merchant_suspended'));
    const counts = async () =>
      (await prometheus!.query('itpay_suspension_refusals_total > 0')).map(
        ({ metric, value }) => `${metric.component} ${value[1]}`,
      );
    await expect
      .poll(async () => (await counts()).sort())
      .toEqual(['gateway 1', 'payment-intent 1']);
  });

  describeDirectDownloads(release, () => merchant);

  it('fail no request and lose no sale in a rolling restart', async () => {
    const sellers = await Promise.all([1, 2].map(() => release.merchant()));
    let isRolling = true;
    const rolled = release.roll().finally(() => (isRolling = false));
    const selling = sellers.map(async (seller) => {
      let sales = 0;
      for (; isRolling; sales++) await sell(seller);
      return sales;
    });
    // A sale spends most of its time waiting for a webhook, and these fill the gaps.
    const reading = ['/v1/services', '/v1/payment-intents', '/v1/deliveries'].map(async (path) => {
      for (; isRolling; await setTimeout(100)) await merchant.ok('GET', `${path}?limit=1`);
    });
    const [exits, sales] = await Promise.all([rolled, Promise.all(selling), ...reading]);
    expect(exits).toEqual(exits.map(() => 0));
    expect(Math.min(...sales)).toBeGreaterThan(0);
    expect(await sell(merchant)).toMatchObject({ status: 'delivered' });
  });
});
