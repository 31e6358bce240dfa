import { once } from 'node:events';
import { request } from 'node:http';
import { json } from 'node:stream/consumers';
import { expect, it } from 'vitest';
import { download, outcome, type TestMerchant, useGateway } from '../harness/index.js';
import { metricOf } from '../harness/metrics.js';

const MAX_REQUESTS = 64;
const gateway = useGateway({ ITPAY_MAX_REQUESTS: String(MAX_REQUESTS) });

/** A request that stays under way until its body is sent. */
function beginPayment(merchant: TestMerchant) {
  const body = JSON.stringify(merchant.paymentRequest());
  const sent = request(`${gateway.url}/v1/payment-intents`, {
    method: 'POST',
    agent: false,
    headers: {
      authorization: `Bearer ${merchant.token}`,
      'content-type': 'application/json',
      'content-length': body.length,
    },
  });
  sent.on('error', () => undefined).flushHeaders();
  const held = { answer: '', finish: () => sent.end(body), drop: () => sent.destroy() };
  once(sent, 'response').then(
    async ([response]) => {
      const reply = { status: response.statusCode, body: await json(response) };
      held.answer = `${outcome(reply)} ${response.headers['retry-after'] ?? ''}`.trim();
    },
    () => undefined,
  );
  return held;
}

it("sheds a merchant's flood with 429, and serves another merchant meanwhile", async () => {
  const [greedy, neighbour] = [await gateway.merchant(), await gateway.merchant()];
  const flood = Array.from({ length: 3 * MAX_REQUESTS }, () => beginPayment(greedy));
  const answered = (answer: string) => flood.filter((held) => held.answer === answer);
  const shed = 3 * MAX_REQUESTS - MAX_REQUESTS / 2;
  await expect.poll(() => answered('429 rate_limit_exceeded 1').length).toBe(shed);
  expect(await metricOf(gateway, 'requests_shed_total{code="rate_limit_exceeded"')).toBe(shed);

  const ready = await neighbour.readyDelivery();
  expect((await download(ready.access.url)).status).toBe(200);
  expect((await gateway.anonymous.call('GET', '/readyz')).status).toBe(200);

  // Capacity comes back whether a request ends or is dropped, and shed requests created nothing.
  for (const [at, held] of answered('').entries()) held[at % 2 ? 'finish' : 'drop']();
  await expect.poll(() => answered('201').length).toBe(MAX_REQUESTS / 4);
  await expect.poll(() => metricOf(gateway, 'request_room_used_ratio')).toBe(1 / MAX_REQUESTS);
  expect((await greedy.ok('GET', '/v1/payment-intents')).pagination.total).toBe(MAX_REQUESTS / 4);
  for (const held of flood) held.drop();
});
