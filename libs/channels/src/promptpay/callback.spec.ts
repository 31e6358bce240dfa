import { expect, it } from 'vitest';
import { BadNotice } from '../channel-errors.js';
import { PROMPTPAY } from './index.js';
import { connectToScb } from './promptpay.fixtures.js';

const raw = (body: string) => ({ headers: {}, body: Buffer.from(body) });

async function paidOrder(mode?: string) {
  const bank = await connectToScb({ mode });
  const order = await bank.opened();
  bank.scb.pay(order.id);
  const sent = JSON.parse(bank.scb.noticeOf(order.id).body);
  const verify = (changes = {}) =>
    bank.channel.verifyNotice(raw(JSON.stringify({ ...sent, ...changes })));
  return { ...bank, order, verify };
}

it.each(['two_references', 'one_reference'])('reads a claim with %s', async (mode) => {
  const { scb, order, verify } = await paidOrder(mode);
  const { acknowledgement, ...notice } = await verify();
  const { transactionId } = JSON.parse(acknowledgement.body);
  expect(notice).toEqual({ kind: 'claim', orderId: order.id, transactionId });
  expect(scb.isAcknowledgement(acknowledgement.status, acknowledgement.body)).toBe(true);
});

it('takes an amount that is a bare number', async () => {
  const { verify } = await paidOrder();
  expect((await verify({ amount: 100 })).kind).toBe('claim');
});

it('gives a forged callback no more than a claim, which the inquiry does not bear out', async () => {
  const { scb, channel, opened } = await connectToScb();
  const order = await opened();
  const notice = await channel.verifyNotice(raw(scb.noticeOf(order.id, { forged: true }).body));
  expect(notice.kind).toBe('claim');
  expect(await channel.query(order)).toEqual({ status: 'open' });
});

it.each([
  { billPaymentRef1: 'INVOICE1' },
  { billPaymentRef2: '../../' },
  { billPaymentRef2: null, billPaymentRef3: '0000ABCDEF' },
])("acknowledges the biller's other payments: %j", async (changes) => {
  const { scb, verify } = await paidOrder();
  const { kind, acknowledgement } = await verify(changes);
  expect(kind).toBe('other');
  expect(scb.isAcknowledgement(acknowledgement.status, acknowledgement.body)).toBe(true);
});

it.each([
  ['payeeProxyId', '999999999999999'],
  ['payeeProxyId', undefined],
  ['transactionId', 'x'.repeat(129)],
  ['amount', 'plenty'],
  ['transactionDateandTime', undefined],
  ['billPaymentRef1', 7],
])('refuses a callback with a bad %s', async (field, value) => {
  const verifying = (await paidOrder()).verify({ [field]: value });
  await expect(verifying).rejects.toThrow(BadNotice);
  await expect(verifying).rejects.toThrow(field);
});

it.each(['', 'null', '[]', 'amount=6.99'])('refuses the body %j', async (body) => {
  const { channel } = await connectToScb();
  await expect(channel.verifyNotice(raw(body))).rejects.toThrow(
    new BadNotice('The callback is not a JSON object.'),
  );
});

it('refuses in a way that makes the bank send again', () => {
  const { status, body } = PROMPTPAY.noticeRefusal;
  expect([status, JSON.parse(body).resCode]).toEqual([400, '99']);
});
