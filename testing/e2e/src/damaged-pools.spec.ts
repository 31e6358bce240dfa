import { expect, it } from 'vitest';
import { outcome, useGateway } from './harness/index.js';
import { LINES, numberedKeys, TestPool } from './harness/key-pools.js';
import { Tamper } from './harness/tamper.js';

const gateway = useGateway();
const tamper = new Tamper(gateway);

const HARMS: Record<string, (key: string, bytes: Buffer) => Promise<unknown>> = {
  lost: (key) => tamper.remove(key),
  changed: (key) => tamper.flipByte(key, 40),
  'cut short': (key, bytes) => tamper.write(key, bytes.subarray(0, 50)),
};

it.each(Object.keys(HARMS))(
  'pauses a pool whose file is %s, and serves the waiting buyers once it is back',
  async (harm) => {
    const merchant = await gateway.merchant();
    const pool = await (await TestPool.create(merchant, numberedKeys(5))).offer();
    const payments = [await merchant.createPayment(), await merchant.createPayment()];
    const [file] = await tamper.keys('key-pools', pool.id);
    const bytes = await tamper.read(file!);
    await HARMS[harm]!(file!, bytes);
    for (const { id } of payments)
      await merchant.ok('POST', `/v1/sandbox/payment-intents/${id}/pay`);

    await merchant.receiver.waitFor('key_pool.damaged', pool.id);
    await expect.poll(() => pool.read()).toMatchObject({ sold: 2, damaged_at: expect.any(String) });
    const link = `/v1/payment-links/${merchant.serviceId}`;
    const buy = () => gateway.anonymous.call('POST', `${link}/payments`, { channel: 'alipay' });
    expect(outcome(await buy())).toBe('503 goods_unavailable');
    expect(await gateway.anonymous.ok('GET', link)).toMatchObject({ status: 'paused' });
    expect(await merchant.ok('GET', `/v1/services/${merchant.serviceId}`)).toMatchObject({
      payable: false,
      problems: [{ code: 'goods_unavailable', pool_id: pool.id }],
    });
    const imported = await merchant.call('POST', `${pool.path}/keys${LINES}`, Buffer.from('KEY-0'));
    expect(outcome(imported)).toBe('503 goods_unavailable');
    expect((await pool.export(gateway)).status).toBe(503);
    for (const payment of payments) await pool.deliveryOf(payment, 'pending');

    await tamper.write(file!, bytes);
    await merchant.receiver.waitFor('key_pool.repaired', pool.id);
    const served = await Promise.all(payments.map((payment) => pool.deliveryOf(payment)));
    expect(served.flatMap(({ keys }) => keys).sort()).toEqual(['KEY-0', 'KEY-1']);
    expect((await pool.sell()).keys).toEqual(['KEY-2']);
    expect(await pool.read()).not.toHaveProperty('damaged_at');
    expect(merchant.receiver.about(pool.id, 'key_pool.damaged')).toHaveLength(1);
  },
);
