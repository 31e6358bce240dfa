import { expect, it } from 'vitest';
import { useGateway } from './harness/index.js';
import { liveSeller, useSimulators } from './harness/live-channels.js';
import { linkIn, useSmtpServer } from './harness/smtp-server.js';

const { simulators, env } = await useSimulators();
const smtp = await useSmtpServer();
const gateway = useGateway({ ...env, ...smtp.env });

it('sends a receipt over STARTTLS, after logging in', async () => {
  const { paid } = await liveSeller(gateway, 'promptpay', simulators.promptpay);
  const payment = await paid({ payer: { email: 'a@buyer.example' } });
  const mail = await smtp.waitFor('a@buyer.example');
  expect(mail.secure).toBe(true);
  expect(linkIn(mail)).toBe(payment.checkout_url);
});

it('keeps sandbox mail for the merchant to read', async () => {
  const merchant = await gateway.merchant();
  const payment = await merchant.paidPayment({ payer: { email: 'b@buyer.example' } });
  const list = async () => (await merchant.ok('GET', '/v1/sandbox/mail')).data;
  await expect.poll(list).toMatchObject([{ to: 'b@buyer.example', status: 'skipped' }]);
  expect(linkIn((await list())[0])).toContain(payment.id);
});
