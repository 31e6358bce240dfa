import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { expect, it } from 'vitest';
import { DAY_MS } from '#libs/kernel';
import { EmbeddedInstallation } from '../harness/embedded-installation.js';
import { outcome, type TestMerchant, useGateway } from '../harness/index.js';

const installation = new EmbeddedInstallation();
const gateway = useGateway({}, installation);
const balanceOf = async (merchant: TestMerchant) =>
  (await merchant.ok('GET', '/v1/reconciliation/balance')).balances[0];

function sql(statement: string, ...values: any[]) {
  using database = new DatabaseSync(join(installation.dataDir, 'events.db'));
  return database.prepare(statement).all(...values) as any[];
}

it("holds back one merchant's totals while a payment is quarantined, and reads old payments from their streams", async () => {
  const [merchant, other] = [await gateway.merchant(), await gateway.merchant()];
  const [damaged, sound] = [await merchant.paidPayment(), await merchant.paidPayment()];
  const { succeeded_at } = await other.paidPayment();
  const range = `/v1/reconciliation/export?format=json&start=${damaged.created_at.slice(0, 10)}&end=2100-01-01`;
  const { transactions } = await merchant.ok('GET', range);
  const { pending } = await balanceOf(merchant);
  await gateway.stop();

  const setType = (type: string) =>
    sql(
      'UPDATE events SET type = ? WHERE stream = ? AND revision = 1',
      type,
      `payment-${damaged.id}`,
    );
  setType('NoSuchEvent');
  for (const end of ['', '-wal', '-shm'])
    rmSync(join(installation.dataDir, `views.db${end}`), { force: true });
  // By then the ledger's documents have left the read model.
  await gateway.start({ clockShiftMs: 45 * DAY_MS });
  await other.receiver.waitFor('settlement.completed', succeeded_at.slice(0, 10));
  for (const path of [
    range,
    '/v1/reconciliation/balance',
    '/v1/reconciliation/ledger',
    '/v1/reconciliation/statements',
  ]) {
    const reply = await merchant.call('GET', path);
    expect([outcome(reply), reply.body.error.details]).toEqual([
      '503 service_unavailable',
      { reason: 'payment_quarantined' },
    ]);
  }
  const month = `/v1/admin/statements/${succeeded_at.slice(0, 7)}?mode=test`;
  expect(await gateway.admin.ok('GET', month)).toMatchObject({
    data: [{ merchant_id: other.account.id }],
    missing_merchant_ids: [merchant.account.id],
  });
  expect(outcome(await gateway.admin.call('GET', `${month}&format=csv`))).toBe(
    '503 service_unavailable',
  );
  await gateway.stop();
  const closed = "SELECT stream FROM events WHERE type = 'DayClosed'";
  expect(sql(closed).map(({ stream }) => stream)).toEqual([
    expect.stringContaining(other.account.id),
  ]);

  setType('PaymentSucceeded');
  await gateway.start({ clockShiftMs: 46 * DAY_MS });
  for (const { id } of (await gateway.admin.ok('GET', '/v1/admin/quarantine')).data)
    await gateway.admin.call('POST', `/v1/admin/quarantine/${encodeURIComponent(id)}/retry`);
  await expect
    .poll(() => balanceOf(merchant), { timeout: 30_000 })
    .toMatchObject({ available: pending });
  expect((await merchant.ok('GET', range)).transactions).toEqual(transactions);

  await merchant.ok('POST', '/v1/refunds', { payment_intent_id: sound.id });
  await expect
    .poll(async () => (await merchant.ok('GET', range)).transactions)
    .toHaveLength(transactions.length + 1);
  expect((await merchant.ok('GET', '/v1/payment-intents')).data).toHaveLength(2);
}, 120_000);
