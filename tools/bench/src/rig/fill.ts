import { startGateway } from './gateway.js';
import type { Shop } from './shop.js';
import { storedEvents } from './stored-events.js';
import { untilIdle } from './usage.js';
import { mapConcurrently } from './waiting.js';

const SELLERS_AT_ONCE = 128;

/** By whole sales through the API, all of one merchant. `fields` gives more of each payment. */
export async function fillTo(
  events: number,
  shop: Shop,
  dataDir: string,
  fields?: () => object,
): Promise<void> {
  await using gateway = await startGateway({ ITPAY_DATA_DIR: dataDir });
  shop.url = gateway.url;
  for (let missing; (missing = events - storedEvents(dataDir)) > 0;) {
    const sales = Array.from({ length: Math.min(Math.ceil(missing / 40), 5000) });
    await mapConcurrently(sales, SELLERS_AT_ONCE, async () =>
      shop.fulfil(await shop.paidPayment(fields?.())),
    );
    shop.receiver.assertSound();
    shop.receiver.forget();
  }
  await untilIdle(gateway.pid);
}
