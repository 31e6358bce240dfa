import { expect, it } from 'vitest';
import { Unavailable } from '#libs/kernel';
import type { EventStore, Position } from '#libs/ports';
import type { LocalKafka } from '#testing/local-servers';
import { installation, openEventStore } from './installation.fixtures.js';

/** The store as one replica sees it, with the subscriptions that this replica has open. */
function watched(store: EventStore) {
  const open = new Set<AbortSignal>();
  const source = {
    head: () => store.head(),
    subscribe(after: Position, signal: AbortSignal) {
      open.add(signal);
      signal.addEventListener('abort', () => open.delete(signal));
      return store.subscribe(after, signal);
    },
  } as EventStore;
  return { source, open };
}

export function relayScenarios(kafka: () => LocalKafka) {
  it('publishes from one replica, and hands over under load', async () => {
    const { store, load, relay, consume, expectAll, settledMembers } = await installation(
      kafka().brokers,
    );
    const replicas = [watched(store), watched(store)].map((replica) => ({
      ...replica,
      ...relay(replica.source),
    }));
    const leaders = () => replicas.filter(({ open }) => open.size > 0);
    const { seen } = consume();
    const stopLoad = load();
    await expect.poll(() => settledMembers('relay')).toHaveLength(2);
    await expect.poll(leaders).toHaveLength(1);
    await expectAll(seen);

    const leader = leaders()[0]!;
    await leader.stop();
    await expect.poll(leaders).toHaveLength(1);
    await stopLoad();

    await expectAll(seen);
    expect(replicas.flatMap(({ failures }) => failures)).toEqual([]);
  });

  it('repeats nothing after a clean stop', async () => {
    const { write, relay, consume, expectAll } = await installation(kafka().brokers);
    const { seen } = consume();
    for (let round = 0; round < 2; round++) {
      const running = relay();
      await write(10);
      await expectAll(seen);
      await running.stop();
    }
    expect(seen).toHaveLength(20);
  });

  it('saves its checkpoint while it runs', async () => {
    const { namespace, store, write, relay, admin } = await installation(kafka().brokers);
    relay();
    await write(3);
    const client = await admin();
    const note = async () => {
      const [offsets] = await client.fetchOffsets({ groupId: `${namespace}.relay` });
      return offsets?.partitions[0]?.metadata?.split(' ')[1];
    };
    await expect.poll(note).toBe(await store.head());
  });

  it('carries a backlog of large events', async () => {
    const { write, relay, consume, expectAll } = await installation(kafka().brokers);
    for (let round = 0; round < 3; round++) await write(3, { text: 'x'.repeat(700_000) });
    relay();
    await expectAll(consume().seen);
  });

  it('starts over when the event store is behind its checkpoint', async () => {
    const { log, write, relay, consume, expectAll } = await installation(kafka().brokers);
    const { seen } = consume();
    const first = relay();
    await write(5);
    await expectAll(seen);
    await first.stop();

    const restored = await openEventStore();
    const event = { id: crypto.randomUUID(), type: 'Restored', data: {}, metadata: {} };
    await restored.append('restored', -1, [event]);
    relay(restored);
    await expect.poll(() => seen.map(({ id }) => id)).toContain(event.id);
    expect(log.at('warn')).toHaveLength(1);
  });

  it("rejects with the event store's own failure", async () => {
    const { bus } = await installation(kafka().brokers);
    const failure = new Unavailable('event store');
    const broken = { head: () => Promise.reject(failure) } as EventStore;
    await expect(bus.relay(broken, new AbortController().signal)).rejects.toBe(failure);
  });
}
