import { expect, it } from 'vitest';
import { Metrics } from './metrics.js';

const samples = async ({ registry }: Metrics) =>
  (await registry.metrics()).split('\n').filter((line) => /^itpay/.test(line));

it('starts a counter at zero for each known set of labels', async () => {
  const metrics = new Metrics();
  metrics.counter('sales_total', 'Sales', { mode: ['live', 'test'], type: ['link'] });
  expect(await samples(metrics)).toEqual([
    'itpay_sales_total{mode="live",type="link"} 0',
    'itpay_sales_total{mode="test",type="link"} 0',
  ]);
});

it('leaves out a gauge while it cannot be read, and keeps the others', async () => {
  const metrics = new Metrics();
  let isDown = false;
  metrics.gauge('parked', 'Parked').add({}, async () => {
    if (isDown) throw new Error('down');
    return 3;
  });
  metrics.gauge('lag', 'Lag', ['of']).add({ of: 'relay' }, () => 0);
  expect(await samples(metrics)).toEqual(['itpay_parked 3', 'itpay_lag{of="relay"} 0']);
  isDown = true;
  expect(await samples(metrics)).toEqual(['itpay_lag{of="relay"} 0']);
});
