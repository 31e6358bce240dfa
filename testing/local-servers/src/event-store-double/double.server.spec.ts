import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import {
  type AppendExpectedRevision,
  EventStoreDBClient,
  eventTypeFilter,
  jsonEvent,
  type JSONEventData,
  MaxAppendSizeExceededError,
  type Position,
  type ReadAllOptions,
  type ReadStreamOptions,
  streamNameFilter,
  StreamNotFoundError,
  type SubscribeToAllOptions,
  WrongExpectedVersionError,
} from '@eventstore/db-client';
import { status } from '@grpc/grpc-js';
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { type EventStoreDouble, startEventStoreDouble } from './index.js';

/** Run on a real server, these tests show whether the double is faithful to it. */
const REAL_SERVER = process.env.ITPAY_TEST_EVENTSTORE_URL || undefined;

let double: EventStoreDouble;
let client: EventStoreDBClient;
let stream: string;

function connect() {
  return EventStoreDBClient.connectionString((REAL_SERVER ?? double.url).replace(/^\w+/, 'esdb'));
}

beforeAll(async () => {
  if (!REAL_SERVER) double = await startEventStoreDouble();
});
afterAll(() => double?.remove());
beforeEach(() => {
  client = connect();
  stream = `test-${randomUUID()}`;
});
afterEach(() => client.dispose());

const event = (type = 'Happened', data = {}) => jsonEvent({ type, data });
const events = (count: number) => Array.from({ length: count }, () => event());
const idsOf = (list: { id: string }[]) => list.map(({ id }) => id);

function append(expectedRevision: AppendExpectedRevision, list: JSONEventData[], name = stream) {
  return client.appendToStream(name, list, { expectedRevision });
}

function read(options?: ReadStreamOptions) {
  return Array.fromAsync(client.readStream(stream, options), ({ event }) => event!);
}

function readAll(options: ReadAllOptions) {
  return Array.fromAsync(client.readAll(options), ({ event }) => event!);
}

function subscribe(options: SubscribeToAllOptions) {
  const seen: { id: string; streamId: string }[] = [];
  const subscription = client.subscribeToAll(options).on('data', ({ event }) => seen.push(event!));
  return { seen, subscription };
}

describe('appends', () => {
  it('refuses a wrong revision, and says where the stream is', async () => {
    await expect(append(0n, events(1))).rejects.toMatchObject({ actualVersion: 'no_stream' });
    await expect(append('stream_exists', events(1))).rejects.toThrow(WrongExpectedVersionError);
    await append('no_stream', events(2));

    for (const expected of ['no_stream', 0n, 2n] as const) {
      await expect(append(expected, events(1))).rejects.toMatchObject({ actualVersion: 1n });
    }
  });

  it('takes the same ids in the same places for a repeat, whatever they hold', async () => {
    const [first, second] = events(2);
    await append('no_stream', [first!, second!]);

    const changed = { ...first!, data: { changed: true } };
    expect(await append('no_stream', [changed])).toMatchObject({ nextExpectedRevision: 0n });
    expect(await append(0n, [second!])).toMatchObject({ nextExpectedRevision: 1n });
    expect((await read()).map(({ data }) => data)).toEqual([{}, {}]);
  });

  it('refuses a partial repeat', async () => {
    const [first, second] = events(2);
    await append('no_stream', [first!, second!]);

    for (const list of [
      [first!, event()],
      [event(), second!],
      [first!, second!, event()],
    ]) {
      await expect(append('no_stream', list)).rejects.toThrow(WrongExpectedVersionError);
    }
  });

  it('stores a known id again at the current revision', async () => {
    const list = events(1);
    await append('no_stream', list);
    await append(0n, list);

    expect(idsOf(await read())).toEqual(idsOf([...list, ...list]));
  });

  it('joins an append that is sent in several messages', async () => {
    const list = events(10);
    await client.appendToStream(stream, list, { batchAppendSize: 300 });

    expect(idsOf(await read())).toEqual(idsOf(list));
  });

  it('refuses more than 1 MiB', async ({ skip }) => {
    const { serverVersion } = await (client as any).capabilities;
    skip(Number.parseFloat(serverVersion) >= 25.1, 'This server allows more');
    const half = () => event('Happened', { text: 'x'.repeat(512 * 1024) });

    await expect(append('no_stream', [half(), half()])).rejects.toThrow(MaxAppendSizeExceededError);
    await expect(append('no_stream', [half()])).resolves.toMatchObject({ success: true });
  });
});

describe('reads', () => {
  it('tells a missing stream from the end of one', async () => {
    await expect(read()).rejects.toThrow(StreamNotFoundError);
    await append('no_stream', events(1));

    expect(await read({ fromRevision: 5n })).toEqual([]);
  });

  it('reads a part of a stream in either direction', async () => {
    const list = events(4);
    await append('no_stream', list);

    expect(idsOf(await read({ fromRevision: 1n, maxCount: 2 }))).toEqual(idsOf(list.slice(1, 3)));
    expect(idsOf(await read({ fromRevision: 'end', direction: 'backwards' }))).toEqual(
      idsOf(list.toReversed()),
    );
  });

  it('leaves gaps between positions, and includes the start only going forwards', async () => {
    await append('no_stream', events(2));
    const [first, second] = await read();
    const from = { fromPosition: second!.position!, maxCount: 1 };

    expect(second!.position!.commit - first!.position!.commit).toBeGreaterThan(1n);
    expect(idsOf(await readAll(from))).toEqual([second!.id]);
    expect(idsOf(await readAll({ ...from, direction: 'backwards' }))).toEqual([first!.id]);
  });
});

describe('subscriptions to $all', () => {
  it('starts after the position, goes live, and shows metadata events', async () => {
    await append('no_stream', events(2));
    const [first, second] = await read();
    const { seen } = subscribe({ fromPosition: first!.position! });
    await client.setStreamMetadata(stream, { owner: 'ops' });

    await expect.poll(() => seen.map(({ streamId }) => streamId)).toContain(`$$${stream}`);
    expect(seen[0]!.id).toBe(second!.id);
  });

  it("refuses a position that is no event's", async () => {
    await append('no_stream', events(3));
    const inside = (await read())[0]!.position!.commit + 1n;
    const { subscription } = subscribe({ fromPosition: { commit: inside, prepare: inside } });

    const [error] = await once(subscription, 'error');
    expect(error.message).toMatch(/invalid position/);
  });

  it('filters by name or type, with checkpoints for what it passes over', async () => {
    const fromPosition = (await append('no_stream', events(1))).position!;
    const checkpoints: Position[] = [];
    const checkpointReached = (_: unknown, position: Position) => void checkpoints.push(position);
    const byName = subscribe({
      fromPosition,
      filter: streamNameFilter({ prefixes: [stream], checkpointReached }),
    });
    const byType = subscribe({ fromPosition, filter: eventTypeFilter({ regex: `^${stream}$` }) });
    await once(byName.subscription, 'confirmation');
    await append('no_stream', events(100), `other-${stream}`);
    const wanted = event(stream);
    await append(0n, [wanted]);

    await expect.poll(() => idsOf(byName.seen)).toEqual([wanted.id]);
    await expect.poll(() => idsOf(byType.seen)).toEqual([wanted.id]);
    expect(checkpoints.at(-1)!.commit).toBeGreaterThan(fromPosition.commit);
  });
});

describe.skipIf(REAL_SERVER)('the double itself', () => {
  it('writes system and metadata events among the others', async () => {
    const fromPosition = (await append('no_stream', events(1))).position!;
    for (let count = 0; count < 6; count++) await append('any', events(1));

    expect(new Set((await readAll({ fromPosition })).map(({ type }) => type))).toEqual(
      new Set(['Happened', '$metadata', '$statsCollected']),
    );
  });

  it('answers UNIMPLEMENTED to what it does not model', async () => {
    const unimplemented = { code: status.UNIMPLEMENTED };

    await expect(read({ resolveLinkTos: true })).rejects.toMatchObject(unimplemented);
    await expect(
      client.setStreamMetadata(stream, { acl: { readRoles: ['ops'] } }),
    ).rejects.toMatchObject(unimplemented);
  });

  it('drops subscriptions on command, with an error or without', async () => {
    const ended = subscribe({ fromPosition: 'end' }).subscription;
    await once(ended, 'caughtUp');
    await Promise.all([once(ended, 'end'), double.endSubscriptions()]);

    const cut = subscribe({ fromPosition: 'end' }).subscription;
    await once(cut, 'caughtUp');
    const [[error]] = await Promise.all([once(cut, 'error'), double.cutConnections()]);
    expect(error.code).toBe(status.UNAVAILABLE);
  });

  it('stores an append whose answer it loses', async () => {
    const list = events(2);
    await double.loseNextAppendAnswers(1);

    await expect(append('no_stream', list)).rejects.toMatchObject({ code: status.UNAVAILABLE });
    client = connect();
    expect(idsOf(await read())).toEqual(idsOf(list));
  });

  it('keeps its events through a kill, but not its memory of recent ids', async () => {
    const list = events(1);
    await append('any', list);
    await append('any', list);
    const before = await read();
    expect(before).toHaveLength(1);

    await client.dispose();
    await double.process.stop();
    await double.process.start();
    client = connect();
    expect(await read()).toEqual(before);
    expect(await append('any', list)).toMatchObject({ nextExpectedRevision: 1n });
  });
});
