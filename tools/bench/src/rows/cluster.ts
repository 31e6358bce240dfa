import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { existing, pause, SECOND_MS, SERVICE_NAMES } from '#libs/kernel';
import {
  freePort,
  KAFKA_TOOLS,
  planCluster,
  REDIS_TOOLS,
  startEventStoreDouble,
  startKafka,
  startRedis,
} from '#testing/local-servers';
import { inRounds, reading } from '../figures.js';
import type { Row } from '../plan.js';
import { fulfilmentRate } from '../rig/fulfilment-rate.js';
import { startGateway } from '../rig/gateway.js';
import { Shop } from '../rig/shop.js';
import { cpuPercents } from '../rig/usage.js';

const SERVERS = ['the EventStoreDB double', 'Kafka', 'Redis'];
/** With many more, twelve processes on two cores miss the event store's deadline and answer 503. */
const BUYERS_AT_ONCE = 16;

interface Member {
  name: string;
  pid: number;
}

async function startCluster(
  running: AsyncDisposableStack,
  folder: string,
): Promise<{ url: string; members: Member[] }> {
  const remove = (server: { remove(): Promise<void> }): Promise<void> => server.remove();
  const eventStore = running.adopt(await startEventStoreDouble(), remove);
  const kafka = running.adopt(await startKafka(), remove);
  const redis = running.adopt(await startRedis(), remove);
  const plan = await planCluster(await freePort());
  const env = {
    ...plan.env,
    ITPAY_MASTER_KEY: randomBytes(32).toString('hex'),
    ITPAY_EVENTSTORE_URL: eventStore.url,
    ITPAY_KAFKA_BROKERS: kafka.brokers,
    ITPAY_REDIS_URL: redis.url,
    // A shared volume, since the S3 simulator would be all that is measured.
    ITPAY_BLOB_URL: pathToFileURL(join(folder, 'goods')).href,
  };
  const processes = await Promise.all(
    plan.members.map(async ({ services, port }) => {
      const started = await startGateway({ ...env, ITPAY_PORT: String(port) }, services);
      return { name: services.join(), pid: running.use(started).pid };
    }),
  );
  const servers = [eventStore, kafka, redis].map(({ process: { pid } }, at) => ({
    name: existing(SERVERS[at]),
    pid,
  }));
  return { url: plan.env.ITPAY_PUBLIC_URL, members: [...processes, ...servers] };
}

export const CLUSTER: Row = {
  tools: { ...KAFKA_TOOLS, ...REDIS_TOOLS },
  async measure({ rounds, fulfilments, seconds, settleSeconds }, folder) {
    await using running = new AsyncDisposableStack();
    const { url, members } = await startCluster(running, folder);
    await using shop = await Shop.open(url);
    const pids = members.map(({ pid }) => pid);
    const count = fulfilments / 10;
    const names = [...SERVICE_NAMES, ...SERVERS];
    const services = members.filter(({ name }) => !SERVERS.includes(name)).map(({ pid }) => pid);
    // Kafka never comes to rest, so only the services are waited for.
    const load = { buyers: BUYERS_AT_ONCE, resting: services };
    // Before the load, since each link is closed by a timer five minutes after its download.
    await shop.fulfil(await shop.paidPayment());
    await pause(settleSeconds * SECOND_MS);
    const { idle } = await inRounds(rounds, async () => ({
      idle: Math.max(...(await cpuPercents(services, seconds * SECOND_MS))),
    }));
    await fulfilmentRate(shop, pids, count, load);

    const results = await inRounds<string>(rounds, async () => {
      const { perSecond, cpuMsEach } = await fulfilmentRate(shop, pids, count, load);
      const cpuOf = (name: string): number =>
        cpuMsEach.reduce((sum, ms, at) => sum + (members[at]?.name === name ? ms : 0), 0);
      return { perSecond, ...Object.fromEntries(names.map((name) => [name, cpuOf(name)])) };
    });
    return [
      reading('Whole fulfilments', 'a second', existing(results.perSecond)),
      ...names.map((name) =>
        reading(`CPU for each fulfilment in ${name}`, 'ms', existing(results[name])),
      ),
      reading('Idle CPU of the busiest service process', '% of a core', idle),
    ];
  },
};
