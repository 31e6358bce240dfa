import * as fc from 'fast-check';
import { describe, expect } from 'vitest';
import type { SimulatedNotice } from '#testing/channel-simulators';
import { damaged, fuzz, oneDamaged } from '#testing/test-kit';
import * as alipay from './alipay/alipay.fixtures.js';
import { BadNotice } from './channel-errors.js';
import type { Channel, RawNotice } from './channel.js';
import { connectToScb } from './promptpay/promptpay.fixtures.js';
import * as wechat from './wechat/wechat.fixtures.js';

const WORDS = ['&', '=', '%26', '&gmt_refund=', '&sign=', '{', '}', '[', ',', ':', '\\ud800'];

/** A channel, and the notices of a payment and of its refund. */
type Genuine = () => Promise<[Channel, ...SimulatedNotice[]]>;

const ofAlipay: Genuine = async () => {
  const { alipay: simulator, channel, paid } = await alipay.setUp();
  const order = await paid();
  const payment = simulator.noticeOf(order.id);
  await channel.refund(alipay.refundOf(order, 200));
  return [channel, payment, simulator.refundNoticeOf(order.id)];
};

const ofWeChat: Genuine = async () => {
  const { wechat: simulator, channel, paid } = await wechat.setUp('certificate');
  const order = await paid();
  const payment = simulator.noticeOf(order.id);
  const refund = wechat.refundOf(order, 200);
  await channel.refund(refund);
  return [channel, payment, simulator.refundNoticeOf(refund.id)];
};

function damagedNotice({ headers, body }: SimulatedNotice): fc.Arbitrary<RawNotice> {
  const inBody = damaged(body, WORDS).map((changed) => ({ headers, body: changed }));
  const inHeader = oneDamaged(headers).map((changed) => alipay.raw({ headers: changed, body }));
  return fc.oneof({ arbitrary: inBody, weight: 3 }, { arbitrary: inHeader, weight: 1 });
}

describe.each([
  ['Alipay', ofAlipay],
  ['WeChat Pay', ofWeChat],
])('a notice of %s', (_, genuine) => {
  fuzz('is taken only with the meaning that was signed', async () => {
    const [channel, ...notices] = await genuine();
    const signed = await Promise.all(
      notices.map(async (notice) => ({
        notice,
        meaning: await channel.verifyNotice(alipay.raw(notice)),
      })),
    );
    expect(signed.map(({ meaning }) => meaning.kind)).toEqual(['paid', 'refund']);
    return {
      samples: signed.map(({ notice, meaning }) => ({
        sent: alipay.raw(notice) as RawNotice,
        meaning,
      })),
      inputs: fc.oneof(
        ...signed.map(({ notice, meaning }) =>
          damagedNotice(notice).map((sent) => ({ sent, meaning })),
        ),
      ),
      runs: 800,
      parse: ({ sent }) => channel.verifyNotice(sent),
      refusals: [BadNotice],
      check: (notice, { meaning }) => expect(notice).toEqual(meaning),
    };
  });
});

fuzz("PromptPay's unsigned callback never gives more than a transfer to ask about", async () => {
  const { scb, channel, opened } = await connectToScb();
  const order = await opened();
  scb.pay(order.id);
  const notice = scb.noticeOf(order.id);
  const fields = JSON.parse(notice.body);
  const withOtherValue = fc
    .tuple(fc.constantFrom(...Object.keys(fields)), fc.oneof(fc.jsonValue(), fc.double()))
    .map(([name, value]) => Buffer.from(JSON.stringify({ ...fields, [name]: value })));
  return {
    samples: [Buffer.from(notice.body) as Buffer],
    inputs: fc.oneof(damaged(notice.body, WORDS), withOtherValue),
    runs: 800,
    parse: (body) => channel.verifyNotice({ headers: notice.headers, body }),
    refusals: [BadNotice],
    check({ acknowledgement, ...meaning }) {
      const { transactionId } = JSON.parse(acknowledgement.body);
      const claim = {
        kind: 'claim',
        orderId: expect.stringMatching(/^[A-Z\d]{26}$/),
        transactionId,
      };
      expect(meaning).toEqual(meaning.kind === 'other' ? { kind: 'other' } : claim);
      expect(JSON.parse(acknowledgement.body)).toMatchObject({ resCode: '00' });
    },
  };
});
