import { describe, expect, it } from 'vitest';
import { newOrder } from '../channel.fixtures.js';
import { DAY, MINUTE, named, raw, refundOf, setUp } from './alipay.fixtures.js';

describe.each(['key', 'certificate'])('in %s mode', (mode) => {
  it('takes an order from its QR code to its refund', async () => {
    const { alipay, channel, clock, context } = await setUp(mode);
    const order = newOrder('CNY');
    expect(await channel.create(order)).toEqual({
      qrCode: expect.stringMatching(/^https:\/\/qr\.alipay\.com\/\w+$/),
      qrLifetimeMs: 120 * MINUTE,
    });
    expect(alipay.notifyUrlOf(order.id)).toBe(context.notifyUrl);
    expect(await channel.query(order)).toEqual({ status: 'open' });
    alipay.scan(order.id);
    expect(await channel.query(order)).toEqual({ status: 'open' });

    alipay.pay(order.id);
    const transactionId = expect.stringMatching(/^\d{28}$/);
    const payment = { transactionId, amount: order.amount, paidAt: clock.now };
    expect(await channel.query(order)).toEqual({ status: 'paid', payments: [payment] });
    const notice = await channel.verifyNotice(raw(alipay.noticeOf(order.id)));
    expect(notice).toMatchObject({ kind: 'paid', orderId: order.id, payment });
    expect(await channel.refund(refundOf(order, 699))).toMatchObject({ status: 'succeeded' });
    expect(alipay.refundedOf(order.id)).toBe(699);
  });
});

describe('creating an order', () => {
  it.each([
    ['野外指南 & 100% = a/b', '野外指南 ＆ 100% ＝ a／b'],
    [' two\r\nlines, "one" 📗 \ud800', 'two lines， ＂one＂'],
    ['书'.repeat(500), '书'.repeat(85)],
  ])('makes a subject that Alipay takes (%#)', async (description, subject) => {
    const { alipay, created } = await setUp();
    await created({ description });
    expect(alipay.received[0]!.content.subject).toBe(subject);
  });

  it('uses the id if nothing is left of the description', async () => {
    const { alipay, created } = await setUp();
    const order = await created({ description: '📗 ' });
    expect(alipay.received[0]!.content.subject).toBe(order.id);
  });

  it('writes times in Beijing time, and amounts in yuan', async () => {
    const { alipay, clock, created } = await setUp();
    clock.now = Date.parse('2026-03-01T16:30:00Z');
    await created({ amount: { value: 5, currency: 'CNY' } });
    expect(alipay.received[0]).toMatchObject({
      parameters: { timestamp: '2026-03-02 00:30:00' },
      content: {
        time_expire: '2026-03-02 00:45:00',
        qr_code_timeout_express: '15m',
        total_amount: '0.05',
      },
    });
  });

  it.each([
    [2000, '2026-03-01 08:01:30'],
    [30 * DAY, '2026-03-16 07:00:00'],
  ])("keeps a life of %i ms within Alipay's limits", async (life, expiry) => {
    const { alipay, clock, created } = await setUp();
    clock.now = Date.parse('2026-03-01T00:00:00Z');
    await created({ expiresAt: clock.now + life });
    expect(alipay.received[0]!.content.time_expire).toBe(expiry);
  });

  it('gets a new code for an order that has outlived its first', async () => {
    const { alipay, channel, clock, created } = await setUp();
    const order = await created({ expiresAt: clock.now + DAY });
    clock.now += 121 * MINUTE;
    expect(() => alipay.scan(order.id)).toThrow('expired');
    await channel.create(order);
    expect(() => alipay.scan(order.id)).not.toThrow();
  });

  it("sends the contract's product code", async () => {
    const { alipay, connect } = await setUp();
    await connect({ product_code: 'QR_CODE_OFFLINE' }).create(newOrder('CNY'));
    expect(alipay.received[0]!.content.product_code).toBe('QR_CODE_OFFLINE');
  });

  it('is refused for an order that is paid', async () => {
    const { channel, paid } = await setUp();
    const refusal = { name: 'ChannelRefusal', code: 'ACQ.TRADE_HAS_SUCCESS' };
    await expect(channel.create(await paid())).rejects.toMatchObject(refusal);
  });

  it.each([
    [{ value: 699, currency: 'USD' }, 'not 6.99 USD'],
    [{ value: 0, currency: 'CNY' }, 'not 0.00 CNY'],
    [{ value: 10_000_000_001, currency: 'CNY' }, 'not 100000000.01 CNY'],
  ])('refuses %o without asking Alipay', async (amount, message) => {
    const { alipay, created } = await setUp();
    await expect(created({ amount })).rejects.toMatchObject(named('ChannelRefusal', message));
    expect(alipay.received).toEqual([]);
  });
});

describe('querying an order', () => {
  it('reports the amount that was paid, not the one that was asked', async () => {
    const { alipay, channel, created } = await setUp();
    const order = await created();
    alipay.pay(order.id, { value: 1999 });
    expect(await channel.query(order)).toMatchObject({ payments: [{ amount: { value: 1999 } }] });
  });

  it('counts no closed trade as paid, whether it was refunded in full or expired', async () => {
    const { alipay, channel, clock, created, paid } = await setUp();
    const [refunded, expired] = [await paid(), await created()];
    await channel.refund(refundOf(refunded, 699));
    alipay.scan(expired.id);
    clock.now += 16 * MINUTE;
    expect(await channel.query(refunded)).toEqual({ status: 'closed' });
    expect(await channel.query(expired)).toEqual({ status: 'closed' });
  });

  it('counts a trade too old to refund as paid', async () => {
    const { channel, clock, paid } = await setUp();
    const order = await paid();
    clock.now += 400 * DAY;
    expect(await channel.query(order)).toMatchObject({ status: 'paid' });
  });
});

describe('closing an order', () => {
  it('leaves it open if nobody has scanned its code', async () => {
    const { alipay, channel, created } = await setUp();
    const order = await created();
    expect(await channel.close(order)).toEqual({ status: 'open' });
    expect(alipay.isClosed(order.id)).toBe(false);
  });

  it('closes a scanned one, and can do so twice', async () => {
    const { alipay, channel, created } = await setUp();
    const order = await created();
    alipay.scan(order.id);
    expect(await channel.close(order)).toEqual({ status: 'closed' });
    expect(await channel.close(order)).toEqual({ status: 'closed' });
    expect(alipay.isClosed(order.id)).toBe(true);
  });

  it('reports a payment that came first, and leaves the money alone', async () => {
    const { alipay, channel, paid } = await setUp();
    const order = await paid();
    expect(await channel.close(order)).toMatchObject({ status: 'paid' });
    expect(alipay.refundedOf(order.id)).toBe(0);
  });
});

it('keeps an order of a day payable after its first code has died', async () => {
  const { alipay, channel, clock, created } = await setUp();
  const order = await created({ expiresAt: clock.now + 24 * 60 * MINUTE });
  expect(alipay.received.at(-1)!.content).not.toHaveProperty('qr_code_timeout_express');
  clock.now += 108 * MINUTE;
  await channel.create(order);
  clock.now += 60 * MINUTE;
  alipay.scan(order.id);
  expect(await channel.query(order)).toEqual({ status: 'open' });
});
