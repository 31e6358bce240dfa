import type { ServerResponse } from 'node:http';
import { expect, it } from 'vitest';
import { useGateway } from '../harness/index.js';

const PAID = 'payment_intent.succeeded';

const gateway = useGateway({
  ITPAY_WEBHOOK_RETRY_SECONDS: '0.1,0.1,0.1,0.1,0.1,0.1',
  ITPAY_WEBHOOK_BREAKER_SECONDS: '1',
});

it('holds a prompt endpoint that turns slow to 16 calls at a time, and loses none that waited', async () => {
  const [merchant, other] = [await gateway.merchant(), await gateway.merchant()];
  const { receiver } = merchant;
  for (let warming = 0; warming < 3; warming++) {
    await receiver.waitFor(PAID, (await merchant.paidPayment()).id);
  }
  const held: ServerResponse[] = [];
  receiver.answer = (_, response) => held.push(response);
  const payments = await Promise.all(Array.from({ length: 40 }, () => merchant.paidPayment()));
  // Raised last, so by its arrival all the others have had their chance.
  await other.receiver.waitFor(PAID, (await other.paidPayment()).id);
  await expect.poll(() => held.filter(({ destroyed }) => !destroyed).length).toBe(16);

  receiver.answer = (_, response) => response.end();
  for (const response of held) response.writeHead(500).end();
  const succeeded = async () =>
    (await merchant.ok('GET', '/v1/webhooks/logs?status=succeeded')).pagination.total;
  await expect.poll(succeeded).toBe(3 + payments.length);
});
