import { ConfigResourceTypes } from 'kafkajs';
import { expect, it, onTestFinished, vi } from 'vitest';
import { pause, Unavailable } from '#libs/kernel';
import { type LocalKafka, startTcpRelay } from '#testing/local-servers';
import type { KafkaSasl } from '../index.js';
import { installation, PARTITIONS } from './installation.fixtures.js';

const sockets = () => process.getActiveResourcesInfo().filter((kind) => kind.startsWith('TCP'));

export function connectionScenarios(kafka: () => LocalKafka) {
  function secured(sasl: Partial<KafkaSasl>, trusting = true) {
    const { brokers, ca, username, password } = kafka().secure!;
    return installation(brokers, {
      tls: trusting ? { ca } : {},
      sasl: { mechanism: 'plain', username, password, ...sasl },
    });
  }

  it('starts, rebalances and closes without a warning, and leaves no connection', async () => {
    const warned = vi.spyOn(process, 'emitWarning');
    onTestFinished(() => warned.mockRestore());
    const { bus, store, log, write, written } = await installation(kafka().brokers);
    const { signal } = new AbortController();
    const seen = [new Set<string>(), new Set<string>()];
    const calls: Promise<void>[] = [];

    for (const ids of seen) {
      calls.push(
        bus.relay(store, signal),
        bus.consume('reader', async (events) => events.forEach(({ id }) => ids.add(id)), signal),
      );
      await expect.poll(() => write(12).then(() => ids.size)).toBeGreaterThan(0);
    }
    await expect.poll(() => seen[0]!.union(seen[1]!).size).toBe(written.length);
    await bus.probe();
    await bus.close();

    await Promise.all(calls);
    expect([...log.at('warn'), ...log.at('error')]).toEqual([]);
    expect(warned).not.toHaveBeenCalled();
    await expect.poll(sockets).toEqual([]);
    await expect(bus.consume('reader', async () => undefined, signal)).rejects.toThrow(Unavailable);
  });

  it('creates the topic', async () => {
    const { topic, log, relay, admin } = await installation(kafka().brokers);
    relay();
    await expect.poll(() => log.at('info').map(({ message }) => message)).toContain('relay leads');

    const client = await admin();
    const { topics } = await client.fetchTopicMetadata({ topics: [topic] });
    expect(topics[0]!.partitions).toHaveLength(PARTITIONS);
    const { resources } = await client.describeConfigs({
      resources: [{ type: ConfigResourceTypes.TOPIC, name: topic }],
      includeSynonyms: false,
    });
    const entries = resources[0]!.configEntries.map((c) => [c.configName, c.configValue]);
    expect(Object.fromEntries(entries)).toMatchObject({
      'message.timestamp.type': 'LogAppendTime',
      'retention.ms': '2592000000',
      'min.insync.replicas': '1',
      'compression.type': 'producer',
    });
  });

  it('closes connections that are never answered, and dials afresh', async () => {
    const { port, advertisedPort } = kafka().relayed;
    const path = await startTcpRelay(port, advertisedPort);
    onTestFinished(() => path.close());
    const { bus, write, relay, consume, expectAll } = await installation(`127.0.0.1:${path.port}`);
    relay();
    const { seen } = consume();
    await write(3);
    await expectAll(seen);

    path.stall();
    await expect(bus.probe()).rejects.toThrow(Unavailable);
    path.mend();
    await bus.probe();
    await write(3);
    await expectAll(seen);
    await expect.poll(() => path.stalled()).toBe(0);
  });

  it('names a replication factor that the brokers cannot give', async () => {
    const { bus, store } = await installation(kafka().brokers, { replicationFactor: 3 });
    await expect(bus.relay(store, new AbortController().signal)).rejects.toMatchObject({
      dependency: 'Kafka',
      cause: { type: 'INVALID_REPLICATION_FACTOR' },
    });
  });

  it('sets no timer for an idle connection', async () => {
    const { admin } = await installation(kafka().brokers);
    await (await admin()).listTopics();
    const timers = vi.spyOn(globalThis, 'setTimeout');
    onTestFinished(() => timers.mockRestore());

    // Unpatched, kafkajs sets a timer on each of these turns of the event loop.
    for (let turn = 0; turn < 50; turn++) await pause(1);
    expect(timers.mock.calls.filter(([, delayMs]) => delayMs! <= 1)).toEqual([]);
  });

  it.each(['plain', 'scram-sha-256', 'scram-sha-512'] as const)(
    'carries events over TLS with SASL %s',
    async (mechanism) => {
      const { bus, write, relay, consume, expectAll } = await secured({ mechanism });
      await bus.probe();
      await write(3);
      relay();
      await expectAll(consume().seen);
    },
  );

  it.each(['plain', 'scram-sha-512'] as const)(
    'names a wrong %s password, and does not log it',
    async (mechanism) => {
      const password = 'not-the-password';
      const { bus, store, log } = await secured({ mechanism, password });
      const named = { cause: { message: expect.stringMatching(/authentication failed/i) } };

      await expect(bus.probe()).rejects.toMatchObject(named);
      await expect(bus.relay(store, new AbortController().signal)).rejects.toMatchObject(named);
      expect(JSON.stringify(log.lines)).not.toContain(password);
    },
  );

  it('names a certificate that it does not trust', async () => {
    const { bus } = await secured({}, false);
    await expect(bus.probe()).rejects.toMatchObject({
      dependency: 'Kafka',
      cause: { message: expect.stringContaining('self-signed certificate') },
    });
  });
}
