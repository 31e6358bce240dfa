import { describe, expect, it } from 'vitest';
import { WECHAT } from './index.js';
import { failure, raw, refundOf, setUp } from './wechat.fixtures.js';

describe('a notice', () => {
  it('is acknowledged and refused as WeChat Pay expects', async () => {
    const { wechat, channel, paid } = await setUp();
    const { acknowledgement } = await channel.verifyNotice(raw(wechat.noticeOf((await paid()).id)));
    expect(wechat.isAcknowledgement(acknowledgement.status, acknowledgement.body)).toBe(true);
    const refusal = WECHAT.noticeRefusal;
    expect(wechat.isAcknowledgement(refusal.status, refusal.body)).toBe(false);
    expect(JSON.parse(refusal.body)).toEqual({
      code: 'FAIL',
      message: 'The notice was not accepted.',
    });
  });

  it.each([
    [{ forged: true }, 'does not match'],
    [{ content: { mchid: '1900000001' } }, 'another mchid'],
    [{ content: { appid: 'wx0000000000000000' } }, 'another appid'],
    [{ content: { amount: { total: 6.99 } } }, 'amount.total'],
    [{ content: { amount: { payer_total: 699 } } }, 'amount.total'],
    [{ content: { success_time: '2026-01-01 10:00:00' } }, 'success_time'],
  ])('is refused with %j', async (options, cause) => {
    const { wechat, channel, paid } = await setUp();
    const notice = raw(wechat.noticeOf((await paid()).id, options));
    await expect(channel.verifyNotice(notice)).rejects.toMatchObject(failure('BadNotice', cause));
  });

  it('is refused if a byte is changed or a header is missing', async () => {
    const { wechat, channel, paid } = await setUp();
    const { headers, body } = wechat.noticeOf((await paid()).id);
    await expect(channel.verifyNotice(raw({ headers, body: `${body}\n` }))).rejects.toThrow(
      'match',
    );
    for (const part of ['Serial', 'Timestamp', 'Nonce', 'Signature']) {
      const lacking = { ...headers, [`wechatpay-${part.toLowerCase()}`]: undefined };
      const verifying = channel.verifyNotice({ headers: lacking, body: Buffer.from(body) });
      await expect(verifying).rejects.toMatchObject(failure('BadNotice', `Wechatpay-${part}`));
    }
  });

  it.each([1, -1])('is good for 300 seconds in direction %i', async (direction) => {
    const { wechat, channel, clock, paid } = await setUp();
    const notice = raw(wechat.noticeOf((await paid()).id));
    clock.now += direction * 300_000;
    expect(await channel.verifyNotice(notice)).toMatchObject({ kind: 'paid' });
    clock.now += direction * 1000;
    await expect(channel.verifyNotice(notice)).rejects.toMatchObject(failure('BadNotice', '300'));
  });

  it('names the APIv3 key if that is wrong', async () => {
    const { wechat, connect, credentials, paid } = await setUp();
    const notice = raw(wechat.noticeOf((await paid()).id));
    const verifying = connect({ ...credentials, apiv3_key: 'x'.repeat(32) }).verifyNotice(notice);
    await expect(verifying).rejects.toMatchObject(failure('BadNotice', 'apiv3_key'));
  });

  it.each([{ event: 'COMPLAINT.CREATE' }, { content: { trade_state: 'NOTPAY' } }])(
    'proves no payment with %j',
    async (options) => {
      const { wechat, channel, paid } = await setUp();
      const notice = raw(wechat.noticeOf((await paid()).id, options));
      expect(await channel.verifyNotice(notice)).toMatchObject({ kind: 'other' });
    },
  );

  it.each(['SUCCESS', 'CLOSED', 'ABNORMAL'] as const)('tells of a refund in %s', async (end) => {
    const { wechat, channel, paid } = await setUp();
    wechat.rules.refundOutcome = end;
    const refund = refundOf(await paid(), 1);
    await channel.refund(refund);
    const notice = await channel.verifyNotice(raw(wechat.refundNoticeOf(refund.id)));
    expect(notice).toMatchObject({ kind: 'refund', orderId: refund.order.id });
    const others = wechat.refundNoticeOf(refund.id, { content: { mchid: '1900000001' } });
    await expect(channel.verifyNotice(raw(others))).rejects.toThrow('another mchid');
  });
});
