import { randomUUID } from 'node:crypto';
import { expect, it, vi } from 'vitest';
import { Clock } from '#libs/kernel';
import { type EventStore, HistoryMissing } from '#libs/ports';
import { readLog } from '#libs/runtime/event-sourcing';
import { openStorage, sampleLog, signer, TestLog } from '../audit.fixtures.js';
import { Checkpointer, liveLog, verifyLog } from '../index.js';
import { MAX_ENTRIES } from './checkpoint.js';

const replicaOn = (store: EventStore) =>
  new Checkpointer(store, { signer: async () => signer }, new Clock());
const audit = async (store: EventStore, held: string[] = []) =>
  verifyLog({ log: liveLog(store, await store.head()), keys: [signer.jwk], held });
const copy = (events: any[], store: EventStore) =>
  Promise.all(events.map((event) => store.append(event.stream, event.revision - 1, [event])));
const grow = (store: EventStore, count = 1) => {
  const goods = () => `goods-m_${'0'.repeat(26)}.live.${randomUUID().padEnd(64, '0')}`;
  const fresh = Array.from({ length: count }, () => new TestLog().append(goods(), ['GoodsStored']));
  return copy(
    fresh.flatMap(({ all }) => all),
    store,
  );
};

it('signs nothing on an empty log, and neither signs nor reads on an idle one', async () => {
  const { eventStore } = await openStorage();
  const replica = replicaOn(eventStore);
  await replica.cover();
  expect(await replica.latest()).toBeUndefined();

  await grow(eventStore);
  await replica.cover();
  const head = await eventStore.head();
  await replica.cover();
  await replicaOn(eventStore).cover();
  const reads = [vi.spyOn(eventStore, 'read'), vi.spyOn(eventStore, 'subscribe')];
  await replica.cover();
  for (const read of reads) expect(read).not.toHaveBeenCalled();
  expect(await eventStore.head()).toBe(head);
  expect(await audit(eventStore)).toMatchObject({ ok: true, checkpoints: 1, uncovered_events: 0 });
});

it('covers a backlog in checkpoints of a bounded size, once, however many replicas try', async () => {
  const { eventStore } = await openStorage();
  await grow(eventStore, 2 * MAX_ENTRIES + 1);
  await Promise.all([1, 2, 3].map(() => replicaOn(eventStore).cover()));
  expect(await audit(eventStore)).toMatchObject({ ok: true, checkpoints: 3, uncovered_events: 0 });
  const [full] = await eventStore.read('checkpoint-1', 0);
  expect(JSON.stringify(full).length).toBeLessThan(130 * MAX_ENTRIES);
});

it('is found by a replica that has just started, whatever its number', async () => {
  const { eventStore } = await openStorage();
  for (let number = 1; number <= 18; number++) {
    await grow(eventStore);
    await replicaOn(eventStore).cover();
    const latest = await replicaOn(eventStore).latest();
    expect(latest?.claims).toMatchObject({ number, events: number });
  }
});

it('goes on in another store, where every position differs', async () => {
  const { eventStore } = await openStorage();
  const source = sampleLog().append('payment-pi_2', ['PaymentCreated']);
  const [started, finished] = new TestLog().append(
    'migration-main',
    ['MigrationStarted'],
    ['MigrationFinished'],
  ).all;
  await copy([started, ...source.all, finished], eventStore);
  await replicaOn(eventStore).cover();
  expect(await audit(eventStore, [source.latestJws()])).toMatchObject({
    ok: true,
    checkpoints: 4,
    uncovered_events: 0,
  });
});

it('does not cover up the removal of the last event that it signed', async () => {
  const { eventStore } = await openStorage();
  const log = sampleLog();
  await copy(log.remove((event) => event === log.at('delivery-del_2@3')).all, eventStore);
  await grow(eventStore);
  await replicaOn(eventStore).cover();
  expect(await audit(eventStore)).toMatchObject({
    checkpoints: 4,
    findings: [{ kind: 'removed', event: 'delivery-del_2@3' }],
  });
});

it('is due once the log has grown by most of a checkpoint, and covers that in one', async () => {
  const { eventStore } = await openStorage();
  const replica = replicaOn(eventStore);
  const isDue = vi.fn();
  const due = replica.untilDue(new AbortController().signal).then(isDue);
  await grow(eventStore, MAX_ENTRIES / 2);
  await audit(eventStore);
  expect(isDue).not.toHaveBeenCalled();

  await grow(eventStore, MAX_ENTRIES / 2);
  await due;
  await replica.cover();
  expect(await audit(eventStore)).toMatchObject({ ok: true, checkpoints: 1, uncovered_events: 0 });
});

it("pauses between tries while another replica's checkpoint cannot be read yet", async () => {
  const { eventStore } = await openStorage();
  await grow(eventStore);
  await replicaOn(eventStore).cover();
  const read = eventStore.read.bind(eventStore);
  let isReadable = false;
  vi.spyOn(eventStore, 'read').mockImplementation(async (stream, from) =>
    isReadable || !stream.startsWith('checkpoint-') ? read(stream, from) : [],
  );
  const appends = vi.spyOn(eventStore, 'append');
  setTimeout(() => (isReadable = true), 300);
  await replicaOn(eventStore).cover();
  expect(appends.mock.calls.length).toBeLessThan(12);
  expect(await audit(eventStore)).toMatchObject({ ok: true, checkpoints: 1 });
});

it('goes on, and signs nothing twice, when the streams that it signed last are deleted', async () => {
  const { eventStore } = await openStorage();
  const deleted: string[] = [];
  for (const count of [1, 2]) {
    const before = await eventStore.head();
    await grow(eventStore, count);
    for await (const batch of readLog(eventStore, { after: before })) {
      if (count === 2) deleted.push(...batch.map(({ stream }) => stream));
    }
    await replicaOn(eventStore).cover();
  }
  const read = eventStore.read.bind(eventStore);
  vi.spyOn(eventStore, 'read').mockImplementation((stream, from) =>
    deleted.includes(stream)
      ? Promise.reject(new HistoryMissing(stream, 'deleted'))
      : read(stream, from),
  );
  await grow(eventStore);
  const replica = replicaOn(eventStore);
  await replica.cover();
  expect((await replica.latest())?.claims).toMatchObject({ number: 3, events: 4 });
  expect(await audit(eventStore)).toMatchObject({ ok: true, uncovered_events: 0 });
});
