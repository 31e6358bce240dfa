import { expect, it } from 'vitest';
import { releases } from '../compatibility/baselines.js';
import { InstallationCopy, readRecord } from '../compatibility/stored-installation.js';
import { Api, outcome } from '../harness/index.js';
import { balanceOf } from '../harness/ledger.js';

const { installation } = releases().find(({ version }) => version === '0.1.0')!;
const { merchantId, reads } = readRecord(installation);
const KEYS = reads
  .filter(({ path }) => path === '/v1/reconciliation/balance')
  .map(({ headers }) => /sk_\w+/.exec(headers!.authorization!)![0]);

const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);

it('counts the files and states the books of release 0.1.0', async () => {
  const copy = InstallationCopy.of(installation);
  await copy.start();
  const { gateway } = copy;
  const modes = KEYS.map((key) => new Api(gateway, key));
  expect(modes).toHaveLength(2);

  const sizes = [];
  for (const api of modes) {
    sizes.push(...(await api.ok('GET', '/v1/goods?limit=100')).data.map(({ size }: any) => size));
    const months = (await api.ok('GET', '/v1/reconciliation/statements')).data;
    const { currency, available, pending, fees_owed = 0 } = await balanceOf(api);
    const figures = months.flatMap(({ currencies }: any) =>
      currencies.filter((one: any) => one.currency === currency),
    );
    expect(figures[0].fees_owed.closing).toBe(fees_owed);
    expect(figures[0].balance.closing).toBeCloseTo(available + pending);

    const { transactions } = await api.ok(
      'GET',
      '/v1/reconciliation/export?format=json&start=2020-01-01&end=2100-01-01',
    );
    const fees = transactions
      .filter(({ fee }: any) => fee.currency === currency)
      .map(({ fee }: any) => fee.value);
    expect(sum(figures.map((one: any) => one.fees))).toBeCloseTo(
      sum(fees.filter((fee: number) => fee > 0)),
    );
    expect(sum(figures.map((one: any) => one.fees_refunded))).toBeCloseTo(
      sum(fees.filter((fee: number) => fee < 0)),
    );
  }

  const { storage } = await modes[0]!.ok('GET', '/v1/merchant/usage');
  const goods = storage.by_kind.filter(({ kind }: any) => kind.endsWith('_goods'));
  expect(sum(sizes)).toBeGreaterThan(0);
  expect(sum(goods.map((kind: any) => kind.live_bytes + kind.test_bytes))).toBe(sum(sizes));

  await gateway.admin.ok('PATCH', `/v1/admin/merchants/${merchantId}`, {
    limits: { storage_bytes: storage.used_bytes },
  });
  const refused = await modes[0]!.call('POST', '/v1/goods', 'x', { 'content-type': 'text/plain' });
  expect(outcome(refused)).toBe('413 storage_quota_exceeded');
});
