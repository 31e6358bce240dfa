import { randomBytes } from 'node:crypto';
import { mkdtemp } from 'node:fs/promises';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import {
  type EventStoreDouble,
  freePort,
  type Layout,
  planCluster,
  SEPARATE_PROCESSES,
  startEventStoreDouble,
  startRedis,
} from '#testing/local-servers';
import { type Env, startGateway } from '../rig/gateway.js';
import { MovableClock } from '../rig/movable-clock.js';
import { type EventTap, startEventTap } from './event-tap.js';
import type { Installation, Member } from './installation.js';
import { RedisProbe } from './redis-probe.js';

export interface ClusterOptions {
  kafkaBrokers: string;
  layout?: Layout;
  /** Node's arguments for each service. */
  command?: string[];
  env?: Env;
}

export interface Cluster extends Installation {
  eventStore: EventStoreDouble;
  redis: RedisProbe;
  /** Before manifest, which has no part in a sale. */
  bystander: EventTap;
  servers: Member[];
}

/** A process for each replica, with an event store and a Redis of their own. Goods are on a volume. */
export async function startCluster(
  parent: string,
  { kafkaBrokers, layout = SEPARATE_PROCESSES, command, env }: ClusterOptions,
): Promise<Cluster> {
  await using starting = new AsyncDisposableStack();
  const remove = (server: { remove(): Promise<void> }): Promise<void> => server.remove();
  const folder = await mkdtemp(join(parent, 'cluster-'));
  const eventStore = starting.adopt(await startEventStoreDouble(), remove);
  const redisServer = starting.adopt(await startRedis(), remove);
  const redis = starting.use(new RedisProbe(redisServer.url));
  const bystander = starting.use(await startEventTap(eventStore.url));
  const clock = new MovableClock(folder);
  const plan = await planCluster(await freePort(), layout);
  const shared = {
    ...plan.env,
    ...clock.env,
    ITPAY_NAMESPACE: `run${randomBytes(4).toString('hex')}-itpay`,
    ITPAY_MASTER_KEY: randomBytes(32).toString('hex'),
    ITPAY_KAFKA_BROKERS: kafkaBrokers,
    ITPAY_REDIS_URL: redisServer.url,
    ITPAY_BLOB_URL: pathToFileURL(join(folder, 'goods')).href,
    ...env,
  };
  const launch = (): Promise<Member & AsyncDisposable>[] =>
    plan.members.map(async ({ services, port }) => {
      const name = services.join();
      const own = {
        ITPAY_PORT: String(port),
        ITPAY_EVENTSTORE_URL: (name === 'manifest' ? bystander : eventStore).url,
      };
      return { name, ...(await startGateway({ ...shared, ...own }, services, command)) };
    });
  let launches = launch();
  const stop = async (): Promise<void> => {
    await Promise.allSettled(launches.map(async (one) => (await one)[Symbol.asyncDispose]()));
  };
  starting.defer(stop);
  const members = await Promise.all(launches);
  const running = starting.move();
  return {
    url: plan.env.ITPAY_PUBLIC_URL,
    members,
    clock,
    eventStore,
    redis,
    bystander,
    servers: [
      { name: 'the EventStoreDB double', pid: eventStore.process.pid },
      { name: 'Redis', pid: redisServer.process.pid },
    ],
    async restart() {
      await stop();
      launches = launch();
      members.splice(0, members.length, ...(await Promise.all(launches)));
    },
    contents: async () =>
      JSON.stringify([(await eventStore.calls()).appends, await redis.entries()]),
    [Symbol.asyncDispose]: () => running.disposeAsync(),
  };
}
