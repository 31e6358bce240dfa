import type { ClientLog } from './client/client-log.js';
import { awaitAnswer, unavailable } from './client/failures.js';
import { KafkaClient } from './client/kafka-client.js';
import type { KafkaAccess } from './options.js';

const PROBE_LIMIT_MS = 2000;

/**
 * Resolves when any listed broker answers a new connection and accepts its credentials. All are
 * tried at once, because one that is frozen would use up the time of the others.
 */
export async function probe(
  options: KafkaAccess,
  log: ClientLog,
  signal: AbortSignal,
): Promise<void> {
  using clients = new DisposableStack();
  try {
    const connections = options.brokers.map((broker) => {
      const client = clients.use(
        new KafkaClient({ ...options, brokers: [broker] }, log, { retries: 0 }),
      );
      return client.kafka.admin().connect();
    });
    await awaitAnswer(Promise.any(connections), PROBE_LIMIT_MS, signal);
  } catch (error) {
    throw unavailable(error);
  }
}
