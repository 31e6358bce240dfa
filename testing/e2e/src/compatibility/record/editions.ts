import { expect } from 'vitest';
import type { TestMerchant } from '../../harness/index.js';
import { Publisher } from '../../harness/publisher.js';
import { heldSourceOf } from '../../harness/source.js';
import type { Recorder } from './recorder.js';

/** One edition that is completed, and one that is cancelled while its source is being fetched. */
export async function offerEditions(recorder: Recorder, merchant: TestMerchant) {
  const { id } = await merchant.ok('POST', '/v1/services', {
    name: 'Almanac',
    accepted_channels: ['alipay'],
    settlement_currency: 'USD',
    endpoint: `${merchant.receiver.url}/webhook`,
  });
  await merchant.ok('PATCH', `/v1/services/${id}/activate`);
  const shop = new Publisher(recorder.gateway, merchant, id);
  await shop.publish('The first almanac.');
  const payment = await shop.sell();
  await shop.publish('The second almanac.');
  await shop.ended(await shop.offer({ note: 'With the tides.' }));

  const third = 'The third almanac.'.repeat(200);
  const source = await heldSourceOf(Buffer.from(third));
  await shop.publish(third, { source_url: source.url });
  const edition = await shop.offer();
  await expect.poll(() => source.requests).toBe(1);
  await merchant.ok('POST', `/v1/editions/${edition.id}/cancel`);
  await shop.ended(edition);
  source.release();
  await expect
    .poll(() => shop.offersTo(payment))
    .toMatchObject([{ status: 'ready' }, { status: 'ready' }]);
}
