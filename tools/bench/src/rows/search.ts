import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import { cp } from 'node:fs/promises';
import { join } from 'node:path';
import { openEmbeddedStorage } from '#libs/adapters/embedded';
import { streamName } from '#libs/contracts';
import { existing, hashJson, timestamp } from '#libs/kernel';
import { compared, series } from '../figures.js';
import type { Plan, Row } from '../plan.js';
import { fillTo } from '../rig/fill.js';
import { startGateway } from '../rig/gateway.js';
import { Shop } from '../rig/shop.js';
import { storedEvents } from '../rig/stored-events.js';
import { cpuMs, untilIdle } from '../rig/usage.js';
import { mapConcurrently } from '../rig/waiting.js';

const KINDS = [
  'an address',
  'a metadata value',
  'a transaction id',
  'a delivery id',
  'a miss',
] as const;
const AT_ONCE = 8;

type Kind = (typeof KINDS)[number];

/** What to ask, and the one payment that has to be found, if any. */
interface Search {
  q: string;
  paymentId?: string;
}
type Searches = Record<Kind, Search>;

/** Every sale has a buyer of its own, so that the keys and the indexes grow with the log. */
function newBuyer(): { payer: { email: string }; metadata: { order: string } } {
  return { payer: { email: `${randomUUID()}@buyer.example` }, metadata: { order: randomUUID() } };
}

/** The oldest sales of both logs. */
async function sellWhatIsSought(dataDir: string, count: number): Promise<[Shop, Searches[]]> {
  await using gateway = await startGateway({ ITPAY_DATA_DIR: dataDir });
  const shop = await Shop.open(gateway.url);
  const searches = await mapConcurrently(Array.from({ length: count }), AT_ONCE, async () => {
    const buyer = newBuyer();
    const paymentId = await shop.paidPayment(buyer);
    const delivery = await shop.readyDelivery(paymentId);
    await shop.collect(delivery);
    return {
      'an address': { q: buyer.payer.email, paymentId },
      'a metadata value': { q: buyer.metadata.order, paymentId },
      'a transaction id': { q: randomUUID(), paymentId: await shop.openPayment(newBuyer()) },
      'a delivery id': { q: delivery.id, paymentId },
      'a miss': { q: newBuyer().payer.email },
    };
  });
  await untilIdle(gateway.pid);
  return [shop, searches];
}

/** The sandbox gives no transaction ids, so these payments are paid in the log of the stopped gateway. */
async function payWithTransactionIds(dataDir: string, searches: Search[]): Promise<void> {
  const storage = await openEmbeddedStorage(dataDir);
  const { eventStore } = storage;
  await mapConcurrently(searches, AT_ONCE, async ({ q, paymentId }) => {
    const events = await eventStore.read(streamName('payment', existing(paymentId)), 0);
    const { stream, revision, id, type, data, metadata } = existing(events.at(-1));
    const previousHash = hashJson({ stream, revision, id, type, data, metadata });
    const paid = { channelTransactionId: q, succeededAt: timestamp(Date.now()), late: false };
    await eventStore.append(stream, revision, [
      {
        id: randomUUID(),
        type: 'PaymentSucceeded',
        data: paid,
        metadata: { ...metadata, previousHash },
      },
    ]);
  }).finally(() => storage.close());
}

/** The gateway's CPU for one search of each kind, in milliseconds. */
async function measure(
  shop: Shop,
  dataDir: string,
  sought: Searches[],
  { seconds }: Plan,
): Promise<Map<Kind, number>> {
  await using gateway = await startGateway({ ITPAY_DATA_DIR: dataDir });
  shop.url = gateway.url;
  const search = (kind: Kind, times: number): Promise<unknown> =>
    mapConcurrently([...Array(times).keys()], AT_ONCE, async (nth) => {
      const { q, paymentId } = existing(sought[nth % sought.length])[kind];
      const path = `/v1/payment-intents?q=${encodeURIComponent(q)}`;
      const found = (await shop.call<{ data: { id: string }[] }>(path)).data.map(({ id }) => id);
      assert.deepEqual(found, paymentId ? [paymentId] : [], `The search for ${kind}`);
    });
  const times = 600 * seconds;
  await untilIdle(gateway.pid);
  for (const kind of KINDS) await search(kind, times / 10);
  const costs = new Map<Kind, number>();
  for (const kind of KINDS) {
    await untilIdle(gateway.pid);
    const before = cpuMs(gateway.pid);
    await search(kind, times);
    costs.set(kind, (cpuMs(gateway.pid) - before) / times);
  }
  return costs;
}

export const SEARCH: Row = {
  tools: {},
  async measure(plan, folder) {
    const [small, large] = [join(folder, 'small'), join(folder, 'large')];
    const [opened, sought] = await sellWhatIsSought(small, plan.storedEvents / 1000);
    await using shop = opened;
    await payWithTransactionIds(
      small,
      sought.map((searches) => searches['a transaction id']),
    );
    await fillTo(plan.storedEvents / 10, shop, small, newBuyer);
    await cp(small, large, { recursive: true });
    await fillTo(plan.storedEvents, shop, large, newBuyer);
    const [fewer, more] = [storedEvents(small), storedEvents(large)];

    const before: Map<Kind, number>[] = [];
    const after: Map<Kind, number>[] = [];
    for (let round = 0; round < plan.rounds; round++) {
      before.push(await measure(shop, small, sought, plan));
      after.push(await measure(shop, large, sought, plan));
    }
    return KINDS.map((kind) => {
      const of = (rounds: Map<Kind, number>[]): number[] =>
        rounds.map((costs) => existing(costs.get(kind)));
      return compared(
        'ms',
        series(`CPU for a search, ${kind}, with ${more} stored events`, of(after)),
        series(`the same with ${fewer}`, of(before)),
        { better: 'lower', floor: 1.5, aim: 1.1 },
      );
    });
  },
};
