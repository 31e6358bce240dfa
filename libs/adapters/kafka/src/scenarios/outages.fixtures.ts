import { expect, it, onTestFinished } from 'vitest';
import { Unavailable } from '#libs/kernel';
import type { LocalKafka } from '#testing/local-servers';
import { gate, installation } from './installation.fixtures.js';

export function outageScenarios(kafka: () => LocalKafka) {
  it('lose nothing when the broker is killed under load', async () => {
    const { bus, log, load, relay, consume, expectAll } = await installation(kafka().brokers);
    const relaying = relay();
    const { seen, failures } = consume();
    const stopLoad = load();
    await expect.poll(() => seen.length).toBeGreaterThan(100);

    await kafka().process.stop();
    await expect(bus.probe()).rejects.toMatchObject({
      dependency: 'Kafka',
      cause: { code: 'ECONNREFUSED' },
    });
    await kafka().process.start();
    await expectAll(seen);
    await stopLoad();

    await expectAll(seen);
    await bus.probe();
    expect(failures).not.toEqual([]);
    for (const failure of [...failures, ...relaying.failures]) {
      expect(failure).toBeInstanceOf(Unavailable);
    }
    expect(log.at('error')).toEqual([]);
  });

  it('publish and read everything again when the topic is deleted', async () => {
    const { topic, write, relay, consume, expectAll, admin } = await installation(kafka().brokers);
    const { failures } = relay();
    const { seen } = consume();
    await write(12);
    await write(12);
    await expectAll(seen);

    seen.length = 0;
    await (await admin()).deleteTopics({ topics: [topic] });
    await expect
      .poll(() => failures[0]?.cause)
      .toEqual(new Error(`The topic ${topic} was deleted`));
    await write(12);
    await expectAll(seen);
  });

  it('rewind a consumer that was busy while the topic was replaced', async () => {
    const { topic, write, relay, consume, expectAll, admin } = await installation(kafka().brokers);
    const { failures } = relay();
    const busyGate = gate();
    const busy = consume('busy', () => busyGate.opened);
    await write(1);
    await expect.poll(() => busy.seen).toHaveLength(1);

    const client = await admin();
    await client.deleteTopics({ topics: [topic] });
    await client.createTopics({ topics: [{ topic, numPartitions: 4 }], waitForLeaders: false });
    await expect.poll(() => failures).not.toEqual([]);
    await write(1);
    await expectAll(consume('newcomer').seen);

    // It now commits an offset of the old topic to the new one.
    busy.seen.length = 0;
    busyGate.open();
    await expectAll(busy.seen);
  });

  it('publish and read everything again when the broker is wiped', async () => {
    const { write, relay, consume, expectAll } = await installation(kafka().brokers);
    relay();
    const { seen } = consume();
    await write(12);
    await expectAll(seen);

    seen.length = 0;
    await Promise.all([kafka().wipe(), write(12)]);
    await expectAll(seen);
  });

  it('fail the probe, and still close, while the broker is frozen', async () => {
    const { bus, store, write } = await installation(kafka().brokers);
    const { signal } = new AbortController();
    const handled = gate();
    const calls = [
      bus.relay(store, signal),
      bus.consume('reader', async () => handled.open(), signal),
    ];
    await write(1);
    await handled.opened;

    kafka().process.freeze();
    onTestFinished(() => kafka().process.thaw());
    await expect(bus.probe()).rejects.toMatchObject({
      dependency: 'Kafka',
      cause: { message: 'Kafka gave no answer within 2000 ms' },
    });
    await bus.close();
    await expect(Promise.all(calls)).resolves.toEqual([undefined, undefined]);
  });
}
