import { expect, it } from 'vitest';
import { EmbeddedInstallation } from '../harness/embedded-installation.js';
import { outcome, useGateway } from '../harness/index.js';
import { metricOf } from '../harness/metrics.js';
import { REPOSITORY } from '../harness/process.js';

const installation = new EmbeddedInstallation();
installation.wrapper = [
  ...['sh', '-c', 'exec "$2" --import "$0" "$1" serve'],
  new URL('stalled-dispatcher.js', import.meta.url).href,
  `${REPOSITORY}dist/apps/cli/src/main.js`,
];
const gateway = useGateway({ ITPAY_DELIVERIES_PER_MINUTE: '10000' }, installation);

it('sheds the merchant whose deliveries a consumer is behind with, and loses none that it took', async () => {
  const [greedy, neighbour] = [await gateway.merchant(), await gateway.merchant()];
  const request = await greedy.deliveryRequest();
  const first = await greedy.ok('POST', '/v1/deliveries', request);
  await expect
    .poll(() => metricOf(gateway, 'consumer_lag_seconds{consumer="webhook-dispatcher"'))
    .toBeGreaterThan(0.5);

  const flood = Promise.all(
    Array.from({ length: 400 }, () => greedy.call('POST', '/v1/deliveries', request)),
  );
  const neighbours = await neighbour.createDelivery();
  // Only creating is held back.
  await greedy.ok('POST', `/v1/deliveries/${first.id}/revoke`);
  const { 201: taken = [], ...refused } = Object.groupBy(await flood, outcome);
  expect(Object.keys(refused)).toEqual(['429 rate_limit_exceeded']);
  const shed = refused['429 rate_limit_exceeded']!;
  expect(shed.map(({ body }) => body.error.message)).toContain(
    'You are creating faster than the gateway can follow up. Send at a lower rate.',
  );
  expect(new Set(shed.map(({ headers }) => headers.get('retry-after')))).toEqual(new Set(['1']));
  expect(await metricOf(gateway, 'requests_shed_total{code="rate_limit')).toBe(shed.length);
  expect(await metricOf(gateway, 'requests_paced')).toBe(0);

  process.kill(installation.processes[0]!.pid, 'SIGUSR2');
  await neighbour.receiver.waitFor('delivery.ready', neighbours.id);
  const total = async (path: string) => (await greedy.ok('GET', path)).pagination.total;
  await expect
    .poll(() => total('/v1/webhooks/logs?type=delivery.ready&status=succeeded'))
    .toBe(taken.length + 1);
  expect(await total('/v1/deliveries')).toBe(taken.length + 1);
});
