import { buffer } from 'node:stream/consumers';
import { expect, it } from 'vitest';
import { Inventory } from '#libs/domain/goods';
import { contentOf, Unavailable } from '#libs/kernel';
import { LOG_START } from '#libs/ports';
import { listed, numbered, openPools, OWNER } from './pools.fixtures.js';

const unsold = async (replica, id) => Array.fromAsync(await replica.keys.export(OWNER, id));

it('counts and samples duplicates, alike in a preview, which stores nothing', async () => {
  await using world = await openPools();
  const id = await world.newPool(numbered(0, 20_000));
  const { pools } = world.replica();
  const file = ['NEW', 'KEY-0019999', ' NEW '];
  const expected = { added: 1, duplicates: 2, duplicateSamples: ['NEW', 'KEY-0019999'] };
  expect(await pools.add(OWNER, id, listed(file), { dryRun: true })).toEqual(expected);
  expect(await world.storedSegments()).toHaveLength(1);
  expect(await pools.add(OWNER, id, listed(file))).toEqual(expected);
  const again = await pools.add(OWNER, id, numbered(10_000, 10_001));
  expect(again).toMatchObject({ added: 1, duplicates: 10_000, duplicateSamples: { length: 10 } });
});

it('adds nothing and leaves nothing if the file fails at its end, or has a bad key', async () => {
  await using world = await openPools();
  const id = await world.newPool();
  const { pools } = world.replica();
  async function* cutOff() {
    yield* numbered(0, 1000);
    throw new Error('Cut off');
  }
  await expect(pools.add(OWNER, id, cutOff())).rejects.toThrow('Cut off');
  for (const bad of [' ', 'two\nlines', 'x'.repeat(1025)]) {
    await expect(pools.add(OWNER, id, listed(['A', bad]))).rejects.toThrow(/^Key 2 must be/);
  }
  expect((await pools.get(OWNER, id)).added).toBe(0);
  expect(await world.storedSegments()).toEqual([]);
});

it('keeps the keys of an append that is in doubt, since it may yet be stored', async () => {
  await using world = await openPools();
  const id = await world.newPool();
  const replica = world.replica();
  world.faults.push('delayed');
  await expect(replica.pools.add(OWNER, id, listed(['A', 'B']))).rejects.toThrow(Unavailable);
  await world.commitDelayed();
  expect(await replica.pools.add(OWNER, id, listed(['A', 'B']))).toMatchObject({ added: 0 });
  expect(await unsold(replica, id)).toEqual(['A', 'B']);
});

it('adds overlapping files once when replicas race', async () => {
  await using world = await openPools();
  const id = await world.newPool();
  const starts = [0, 100, 200, 300];
  await Promise.all(
    starts.map((from) => world.replica().pools.add(OWNER, id, numbered(from, 300))),
  );
  expect((await unsold(world.replica(), id)).sort()).toEqual(
    await Array.fromAsync(numbered(0, 600)),
  );
});

it('keeps few segments after many small imports, and leaves the rest to the orphan collector', async () => {
  await using world = await openPools();
  const id = await world.newPool();
  const replica = world.replica();
  for (let n = 0; n < 100; n++) await replica.pools.add(OWNER, id, numbered(3 * n, 3));
  const { segments } = await replica.streams.get(OWNER, id);
  expect(segments.length).toBeLessThanOrEqual(Math.log2(100));

  async function sweep() {
    const inventory = new Inventory();
    inventory.add({ stream: '', type: 'MerchantCreated', data: { merchantId: OWNER.merchantId } });
    const events = await world.storage.eventStore.readLog(LOG_START, { limit: 1000 });
    for (const event of events) inventory.add(event);
    for (const key of inventory.orphansAmong(await world.storedSegments())) {
      await world.storage.blobs.delete(key);
    }
    return (await world.storedSegments()).sort();
  }
  expect(await sweep()).toEqual(segments.map(({ blobKey }) => blobKey).sort());
  expect(await unsold(replica, id)).toEqual(await Array.fromAsync(numbered(0, 300)));
  await replica.pools.delete(OWNER, id);
  expect(await sweep()).toEqual([]);
});

it('still knows its keys after the master key is rotated', async () => {
  await using world = await openPools();
  const id = await world.newPool(listed(['OLD']));
  world.rotateMasterKey();
  const { pools, keys, supply } = world.replica();
  expect(await pools.add(OWNER, id, listed(['NEW', 'OLD']))).toMatchObject({ duplicates: 1 });
  expect(await supply(id, 'pi_1', 2)).toEqual(['OLD', 'NEW']);
  expect((await keys.find(OWNER, id, 'OLD')).status).toBe('sold');
});

it('gives nothing from a damaged segment, and the same keys once it is restored', async () => {
  await using world = await openPools();
  const id = await world.newPool(listed(['A', 'B']));
  const { blobs } = world.storage;
  const [key] = await world.storedSegments();
  const bytes = await buffer((await blobs.get(key))!);
  await blobs.put(key, contentOf(Buffer.from(bytes).fill('A', 30, 40)));
  expect(await world.replica().supply(id, 'pi_1')).toBeUndefined();
  expect((await world.replica().pools.get(OWNER, id)).damage?.deliveryIds).toEqual(['del_pi_1']);
  await blobs.put(key, contentOf(bytes));
  expect(await world.replica().supply(id, 'pi_1')).toEqual(['A']);
});
