import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { certificateFor } from '../harness/certificate.js';
import { serve, useGateway } from '../harness/index.js';
import { liveSeller, useSimulators } from '../harness/live-channels.js';

const certificate = await certificateFor('127.0.0.1');
const folder = mkdtempSync(join(tmpdir(), 'itpay-channels-'));
const NODE_EXTRA_CA_CERTS = join(folder, 'authority.pem');
writeFileSync(NODE_EXTRA_CA_CERTS, certificate.cert);
afterAll(() => rmSync(folder, { recursive: true }));

const { simulators, env } = await useSimulators();
const { alipay, promptpay } = simulators;
const gateway = useGateway({ ...env, NODE_EXTRA_CA_CERTS });

it("honours a late payment of SCB's version 1 code, and reports a second", async () => {
  const shop = await liveSeller(gateway, 'promptpay', promptpay, 'qr_v1');
  const { id, order } = await shop.open();
  await shop.merchant.ok('POST', `/v1/payment-intents/${id}/cancel`);
  promptpay.pay(order);
  expect(await shop.notify(order)).toBe(true);
  expect(await shop.read(id)).toMatchObject({ status: 'succeeded', late: true });

  // As when the inquiry lags behind the callback: the first payment must not answer for the second.
  expect(await shop.notify(order, { forged: true })).toBe(false);
  promptpay.pay(order);
  expect(await shop.notify(order)).toBe(true);
  expect((await shop.read(id)).unexpected_money).toMatchObject([{ reason: 'paid_twice' }]);
});

it('gives Alipay no earlier deadline for a payment that lasts a day', async () => {
  const { order } = await (
    await liveSeller(gateway, 'alipay', alipay)
  ).open({ expires_in: 86_400 });
  const { content } = alipay.received.find((one) => one.content.out_trade_no === order)!;
  expect(content).toHaveProperty('time_expire');
  expect(content).not.toHaveProperty('qr_code_timeout_express');
});

it("fetches Alipay's bill over HTTPS where it can, and records where it could not", async () => {
  const { merchant, open, notify } = await liveSeller(gateway, 'alipay', alipay);
  const date = new Date(Date.now() - 3 * 86_400_000).toISOString().slice(0, 10);
  const { order } = await open();
  alipay.pay(order, { at: Date.parse(`${date}T12:00:00+08:00`) });
  await notify(order);
  async function fetched() {
    const { id } = await merchant.ok('POST', '/v1/reconciliation/bills/fetch', {
      channel: 'alipay',
      date,
    });
    const read = () => merchant.ok('GET', `/v1/reconciliation/bills/${id}`);
    await expect.poll(read).toMatchObject({ status: 'matched', fetch: { status: 'fetched' } });
    return (await read()).fetch;
  }
  expect((await fetched()).over_http).toBe(true);

  const onlySecure = await serve(async (request, response) => {
    response.end(await (await fetch(alipay.url + request.url)).bytes());
  }, certificate);
  alipay.editNextReply((reply) => ({
    ...reply,
    bill_download_url: String(reply.bill_download_url).replace(
      alipay.url,
      onlySecure.replace('https', 'http'),
    ),
  }));
  expect((await fetched()).over_http).toBeUndefined();
});
