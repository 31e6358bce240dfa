import { describe, expect, it } from 'vitest';
import { named, raw, refundOf, setUp } from './alipay.fixtures.js';
import { ALIPAY } from './index.js';

describe('a genuine notice', () => {
  it.each(['utf-8', 'GBK'] as const)(
    'verifies in %s, with % and + in its subject',
    async (charset) => {
      const { alipay, channel, paid } = await setUp();
      const order = await paid({ description: '誠品 C++ 100% %41 a&b=c' });
      const notice = await channel.verifyNotice(raw(alipay.noticeOf(order.id, { charset })));
      expect(notice).toMatchObject({
        kind: 'paid',
        orderId: order.id,
        payment: { amount: order.amount },
      });
    },
  );

  it('gets the one answer that Alipay takes as final', async () => {
    const { alipay, channel, paid } = await setUp();
    const { acknowledgement } = await channel.verifyNotice(raw(alipay.noticeOf((await paid()).id)));
    const refusal = ALIPAY.noticeRefusal;
    expect(alipay.isAcknowledgement(acknowledgement.status, acknowledgement.body)).toBe(true);
    expect(alipay.isAcknowledgement(refusal.status, refusal.body)).toBe(false);
  });

  it.each([200, 699])('of a refund of %i fen is not taken for a payment', async (value) => {
    const { alipay, channel, paid } = await setUp();
    const order = await paid();
    await channel.refund(refundOf(order, value));
    const notice = await channel.verifyNotice(raw(alipay.refundNoticeOf(order.id)));
    expect(notice).toMatchObject({ kind: 'refund', orderId: order.id });
  });

  it.each<[Record<string, string>, object]>([
    [{ trade_status: 'WAIT_BUYER_PAY' }, { kind: 'other' }],
    [{ trade_status: 'TRADE_CLOSED' }, { kind: 'other' }],
    [{ notify_type: 'open_app_auth_notify' }, { kind: 'other' }],
    [{ trade_status: 'TRADE_FINISHED' }, { kind: 'paid' }],
    [{ body: '' }, { kind: 'paid' }],
    [{ buyer_pay_amount: '5.00' }, { payment: { amount: { value: 699 } } }],
    [{ gmt_payment: 'yesterday' }, { kind: 'claim' }],
  ])('with %o is read as %o', async (fields, expected) => {
    const { alipay, channel, paid } = await setUp();
    const notice = alipay.noticeOf((await paid()).id, { fields });
    expect(await channel.verifyNotice(raw(notice))).toMatchObject(expected);
  });
});

describe('a notice is refused', () => {
  it.each(['key', 'certificate'])('if it is forged, in %s mode', async (mode) => {
    const { alipay, channel, created } = await setUp(mode);
    const notice = raw(alipay.noticeOf((await created()).id, { forged: true }));
    await expect(channel.verifyNotice(notice)).rejects.toMatchObject(
      named('BadNotice', 'signature'),
    );
  });

  it.each<[string, (body: string) => string, string]>([
    ['a changed amount', (body) => body.replace('total_amount=6', 'total_amount=9'), 'signature'],
    ['an added field', (body) => `${body}&gmt_refund=1`, 'signature'],
    ['a repeated field', (body) => `${body}&total_amount=9.99`, 'a field twice'],
    [
      'two fields joined into one, which sign the same',
      (body) =>
        body
          .replace(/&trade_status=\w+/, '')
          .replace(/&trade_no=\d+/, '$&%26trade_status%3DTRADE_SUCCESS'),
      'inside another',
    ],
    ['no signature', (body) => body.replace(/&sign=[^&]*/, ''), 'not signed'],
    ['a weaker algorithm', (body) => body.replace('=RSA2', '=RSA'), 'not RSA2'],
    ['JSON for a body', () => '{"trade_status":"TRADE_SUCCESS"}', 'not a form'],
    ['no body', () => '', 'not a form'],
  ])('with %s', async (_, change, message) => {
    const { alipay, channel, paid } = await setUp();
    const { headers, body } = alipay.noticeOf((await paid()).id);
    const attempt = channel.verifyNotice(raw({ headers, body: change(body) }));
    await expect(attempt).rejects.toMatchObject(named('BadNotice', message));
  });

  it.each(['app_id', 'seller_id'])('if Alipay signed it for another %s', async (field) => {
    const { alipay, connect, paid } = await setUp();
    const notice = raw(alipay.noticeOf((await paid()).id));
    const other = await alipay.openAccount();
    const attempt = connect({ [field]: other[field]! }).verifyNotice(notice);
    await expect(attempt).rejects.toMatchObject(named('BadNotice', `another ${field}`));
  });
});
