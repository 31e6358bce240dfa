import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { unzipSync } from 'fflate';
import { expect, it } from 'vitest';
import type { Bill, ChannelContext } from '../channel.js';
import { DAY, failure, MINUTE, named, refundOf, setUp } from './alipay.fixtures.js';

const DATE = '2026-03-01';
const NOON = Date.parse(`${DATE}T12:00:00+08:00`);
const { signal } = new AbortController();

async function dayAfterASale() {
  const world = await setUp();
  world.clock.now = NOON;
  const order = await world.paid();
  const refund = refundOf(order, 200);
  await world.channel.refund(refund);
  world.clock.now += DAY;
  await world.paid();
  return { ...world, order, refund };
}

function bytesOf(bill: Bill) {
  if (bill.status !== 'ready') throw new Error(`The bill is ${bill.status}`);
  return buffer(bill.content);
}

it("gives the day's ZIP as served, even if it is read after its link has died", async () => {
  const { channel, clock, order, refund } = await dayAfterASale();
  const bill = await channel.fetchBill(DATE, signal);
  clock.now += MINUTE;
  const gbk = new TextDecoder('gbk');
  const files = Object.entries(unzipSync(await bytesOf(bill)));
  expect(files.map(([name]) => gbk.decode(Buffer.from(name, 'latin1')).slice(20))).toEqual([
    '_20260301_业务明细(汇总).csv',
    '_20260301_业务明细.csv',
  ]);
  const lines = gbk.decode(files[1]![1]).split('\r\n');
  const rows = lines.filter((line) => /^\d/.test(line)).map((line) => line.split(/\t?,/));
  expect(rows.map((row) => [row.length, row[1], row[2], row[11], row[21], row[22]])).toEqual([
    [25, order.id, '交易', '6.99', '', '-0.04'],
    [25, order.id, '退款', '-2.00', refund.id, '0.01'],
  ]);
});

it('tries the link as HTTPS first, under time limits of its own, and says if it fell back', async () => {
  const { connect, context } = await dayAfterASale();
  const sent: object[] = [];
  const request: ChannelContext['request'] = (one) => {
    sent.push(one);
    return context.request(one);
  };
  const bill = await connect({}, { request }).fetchBill(DATE, signal);
  expect(bill).toMatchObject({ overHttp: true });
  expect((await bytesOf(bill)).length).toBeGreaterThan(0);
  expect(sent).toMatchObject([
    { signal },
    { url: expect.stringMatching(/^https:/), totalTimeoutMs: 30 * MINUTE },
    { url: expect.stringMatching(/^http:/), signal, totalTimeoutMs: 30 * MINUTE },
  ]);
});

it('tells an empty day from one that is not over', async () => {
  const { channel } = await dayAfterASale();
  expect(await channel.fetchBill('2026-02-28', signal)).toEqual({ status: 'empty' });
  expect(await channel.fetchBill('2026-03-02', signal)).toEqual({ status: 'not_yet' });
});

it('waits a day for a bill that does not exist before calling its day empty', async () => {
  const { alipay, channel, clock } = await dayAfterASale();
  alipay.setBillReady(DATE, false);
  expect(await channel.fetchBill(DATE, signal)).toEqual({ status: 'not_yet' });
  clock.now += DAY / 2;
  expect(await channel.fetchBill(DATE, signal)).toEqual({ status: 'empty' });
});

it.each([
  failure('BILL_DATE_BEFORE_REGISTRATION'),
  (reply: object) => ({ ...reply, bill_file_code: 'EMPTY_DATA_WITH_BILL_FILE' }),
])('knows the other ways of saying that a day is empty (%#)', async (edit) => {
  const { alipay, channel } = await dayAfterASale();
  alipay.editNextReply(edit);
  expect(await channel.fetchBill(DATE, signal)).toEqual({ status: 'empty' });
});

it('does not mistake a fault or a dead link for an empty day', async () => {
  const { alipay, channel, clock } = await dayAfterASale();
  alipay.failNext('bill', 'error', 1);
  await expect(channel.fetchBill(DATE, signal)).rejects.toMatchObject({ name: 'OutcomeUnknown' });
  alipay.editNextReply((reply) => {
    clock.now += MINUTE;
    return reply;
  });
  await expect(channel.fetchBill(DATE, signal)).rejects.toMatchObject(
    named('OutcomeUnknown', '404'),
  );
});

it.each(['<html>expired</html>', ''])('throws on reading %j, which is no ZIP', async (page) => {
  const { connect, context } = await dayAfterASale();
  const request: ChannelContext['request'] = async (one) => {
    const response = await context.request(one);
    return one.method === 'GET'
      ? { ...response, body: Readable.from([Buffer.from(page)]) }
      : response;
  };
  const bill = await connect({}, { request }).fetchBill(DATE, signal);
  await expect(bytesOf(bill)).rejects.toThrow('not a ZIP');
});
