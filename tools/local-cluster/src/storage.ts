import {
  createBucket,
  KAFKA_TOOLS,
  missingTools,
  REDIS_TOOLS,
  S3_TEST_ENV,
  S3_TOOLS,
  startEventStoreDouble,
  startKafka,
  startRedis,
  startS3,
  type Tools,
} from '#testing/local-servers';

interface Part {
  setting: string;
  what: string;
  tools: Tools;
  start: () => Promise<{ env: Record<string, string>; remove: () => Promise<void> }>;
}

const PARTS: Part[] = [
  {
    setting: 'ITPAY_EVENTSTORE_URL',
    what: 'a test double of EventStoreDB',
    tools: {},
    async start() {
      const server = await startEventStoreDouble();
      return { env: { ITPAY_EVENTSTORE_URL: server.url }, remove: () => server.remove() };
    },
  },
  {
    setting: 'ITPAY_KAFKA_BROKERS',
    what: 'Apache Kafka',
    tools: KAFKA_TOOLS,
    async start() {
      const server = await startKafka();
      return { env: { ITPAY_KAFKA_BROKERS: server.brokers }, remove: () => server.remove() };
    },
  },
  {
    setting: 'ITPAY_REDIS_URL',
    what: 'Redis',
    tools: REDIS_TOOLS,
    async start() {
      const server = await startRedis();
      return { env: { ITPAY_REDIS_URL: server.url }, remove: () => server.remove() };
    },
  },
  {
    setting: 'ITPAY_BLOB_URL',
    what: 'MinIO',
    tools: S3_TOOLS,
    async start() {
      const server = await startS3();
      const env = { ...S3_TEST_ENV, ITPAY_BLOB_URL: await createBucket(server.endpoint) };
      return { env, remove: () => server.remove() };
    },
  },
];

/** Starts each server that the environment does not name, and resolves with their settings. */
export async function startStorage(running: AsyncDisposableStack): Promise<Record<string, string>> {
  const wanted = PARTS.filter(({ setting }) => !process.env[setting]);
  const missing = missingTools(
    Object.fromEntries(wanted.flatMap(({ tools }) => Object.entries(tools))),
  );
  if (missing) throw new Error(`The local cluster needs ${missing}.`);
  const env: Record<string, string> = {};
  for (const { setting, what, start } of wanted) {
    console.log(`Starting ${what}; ${setting} would name your own.`);
    const started = await start();
    running.defer(started.remove);
    Object.assign(env, started.env);
  }
  return env;
}
