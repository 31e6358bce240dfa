import { randomUUID } from 'node:crypto';
import * as fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { Clock, Unavailable } from '#libs/kernel';
import { HistoryMissing, RevisionConflict, type StoredEvent } from '#libs/ports';
import { Keyring } from '#libs/runtime/secrets';
import { Metrics } from '#libs/runtime/telemetry';
import { Idempotency } from './idempotency.js';
import { Journal } from './journal.js';
import { claim, CLAIMS, openStorage } from './storage.fixtures.js';

describe('a stream that the store shows only in part', () => {
  async function setUp() {
    const { eventStore } = await openStorage();
    const server = { shows: Boolean as (event: StoredEvent) => boolean, eventsRead: 0 };
    const store: any = {
      onReplaced: () => undefined,
      append: eventStore.append.bind(eventStore),
      async read(stream: string, from: number) {
        const events = (await eventStore.read(stream, from)).filter(server.shows);
        server.eventsRead += events.length;
        return events;
      },
    };
    const metrics = new Metrics();
    const journal = new Journal(store, new Clock(), metrics);
    const cached = journal.repository(CLAIMS);
    await cached.execute('a', () => [claim('1'), claim('2'), claim('3')]);
    const refusals = async () =>
      (await metrics.registry.getSingleMetric('itpay_stream_refusals_total')!.get()).values[0]!
        .value;
    return { server, cached, fresh: () => journal.repository({ ...CLAIMS }), refusals };
  }

  it.each([0, 1])('is refused and counted when revision %d is hidden', async (hidden) => {
    const { server, fresh, refusals } = await setUp();
    server.shows = ({ revision }) => revision !== hidden;
    await expect(fresh().load('a')).rejects.toThrow(HistoryMissing);
    expect(await refusals()).toBe(1);
  });

  it('is unavailable while a server lags, and never goes back', async () => {
    const { server, cached, refusals } = await setUp();
    server.shows = ({ revision }) => revision < 2;
    await expect(cached.load('a')).rejects.toThrow(Unavailable);
    await expect(cached.history('a')).rejects.toThrow(Unavailable);
    await expect(cached.read('a', 1, 2)).rejects.toThrow(Unavailable);
    await expect(cached.execute('a', () => [])).rejects.toThrow(Unavailable);
    server.shows = () => true;
    expect([await cached.load('a'), await refusals()]).toEqual([['1', '2', '3'], 0]);
  });

  it('is damaged if older events are hidden while its last one shows', async () => {
    const { server, cached, refusals } = await setUp();
    server.shows = ({ revision }) => revision > 0;
    await expect(cached.read('a', 0, 2)).rejects.toThrow(HistoryMissing);
    expect(await refusals()).toBe(1);
  });

  it('counts as deleted once it has stayed away, so that no consumer waits for ever', async () => {
    const { server, cached, refusals } = await setUp();
    server.shows = () => false;
    await expect(cached.load('a')).rejects.toThrow(Unavailable);
    vi.spyOn(performance, 'now').mockReturnValue(performance.now() + 11_000);
    await expect(cached.load('a')).rejects.toThrow(HistoryMissing);
    expect(await refusals()).toBe(1);
  });

  it('counts as deleted once it has gone on refusing appends while it reads as empty', async () => {
    const { server, fresh, refusals } = await setUp();
    server.shows = () => false;
    const repository = fresh();
    const begin = () => repository.execute('a', (ids) => (ids ? [] : [claim('again')]));
    await expect(begin()).rejects.toThrow(Unavailable);
    vi.spyOn(performance, 'now').mockReturnValue(performance.now() + 11_000);
    await expect(begin()).rejects.toThrow(HistoryMissing);
    await expect(repository.load('a')).rejects.toThrow(HistoryMissing);
    expect(await refusals()).toBe(2);
    server.shows = () => true;
    expect(await begin()).toEqual(['1', '2', '3']);
  });

  it('costs one event to confirm, however long it is', async () => {
    const { server, cached } = await setUp();
    await cached.load('a');
    expect(server.eventsRead).toBe(1);
  });
});

describe('a store that is restored under a running process', () => {
  /** The restored stream is as long as the undone one, so an expected revision cannot tell them apart. */
  async function setUp() {
    const [undone, restored] = [(await openStorage()).eventStore, (await openStorage()).eventStore];
    const direct = (store) => new Journal(store, new Clock()).repository(CLAIMS);
    await direct(undone).execute('a', () => [claim('undone')]);
    await direct(restored).execute('a', () => [claim('kept')]);
    let current = undone;
    let tell: () => void;
    const repository = direct({
      onReplaced: (listener) => (tell = listener),
      read: (stream, from) => current.read(stream, from),
      append: (stream, revision, events) => current.append(stream, revision, events),
    });
    const restore = () => ((current = restored), tell());
    return { repository, restore, stored: () => direct(restored).load('a') };
  }

  it.each(['before', 'during'])('gets nothing decided on a load %s the restore', async (when) => {
    const { repository, restore, stored } = await setUp();
    const loading = repository.loadStream('a');
    if (when === 'before') await loading;
    restore();
    const undone = await loading;
    expect(undone.state).toEqual(['undone']);
    await expect(repository.append('a', undone, [claim('x')])).rejects.toThrow(RevisionConflict);
    await repository.execute('a', (ids) => [claim(`after ${ids}`)]);
    expect(await stored()).toEqual(['kept', 'after kept']);
  });
});

describe('an append that times out and commits later', () => {
  /** Each delay is for one append: it times out, and commits before that many further calls. */
  async function setUp() {
    const { eventStore } = await openStorage();
    const delays: (number | undefined)[] = [];
    let late: { left: number; commit: () => Promise<unknown> }[] = [];
    async function pass(calls = 1) {
      const due = late.filter((append) => (append.left -= calls) < 0);
      late = late.filter(({ left }) => left >= 0);
      for (const { commit } of due) await commit();
    }
    const made: string[] = [];
    async function commit(stream: string, revision: number, events: any[]) {
      await eventStore.append(stream, revision, events);
      if (stream.startsWith('servicename')) made.push(events[0].data.serviceId);
    }
    const store: any = {
      onReplaced: () => undefined,
      read: (stream: string, from: number) => pass().then(() => eventStore.read(stream, from)),
      async append(...append: Parameters<typeof commit>) {
        await pass();
        const left = delays.shift();
        if (left === undefined) return commit(...append);
        late.push({ left, commit: () => commit(...append).catch(() => undefined) });
        throw new Unavailable('event store');
      },
    };
    const journal = new Journal(store, new Clock());
    return { journal, delays, made, settle: () => pass(Infinity) };
  }

  it('shows once it is stored, and is not decided past', async () => {
    const { journal, delays, settle } = await setUp();
    const repository = journal.repository(CLAIMS);
    const claimOnce = (id: string) =>
      repository.execute('a', (ids = []) => (ids.length < 2 ? [claim(id)] : []));
    await claimOnce('1');
    delays.push(99);
    await expect(claimOnce('late')).rejects.toThrow(Unavailable);
    expect(await repository.load('a')).toEqual(['1']);
    await settle();
    expect(await claimOnce('again')).toEqual(['1', 'late']);
  });

  it('makes one object for one key, whenever it commits', async () => {
    const { journal, delays, made, settle } = await setUp();
    const idempotency = new Idempotency(journal, Keyring.parse('11'.repeat(32)), new Clock());
    const repository = journal.repository(CLAIMS);
    const delay = fc.option(fc.nat(6), { nil: undefined, freq: 3 });
    const property = fc.asyncProperty(fc.array(delay, { maxLength: 6 }), async (plan) => {
      made.length = 0;
      delays.splice(0, Infinity, ...plan);
      const creation = { owner: 'shop', operation: 'test', key: randomUUID(), request: {} };
      const persist = (): Promise<any> =>
        idempotency
          .create({
            ...creation,
            repository,
            describe: () => ({}),
            plan: (id = randomUUID()) => ({ id, decide: () => [claim(id)] }),
          })
          .catch((error) => (error instanceof Unavailable ? persist() : Promise.reject(error)));
      const { result } = await persist();
      await settle();
      expect(made).toHaveLength(1);
      expect([result, (await persist()).result]).toEqual([made, made]);
    });
    await fc.assert(property, { seed: 5, numRuns: 100 });
  });
});
