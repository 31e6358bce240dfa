import { randomBytes } from 'node:crypto';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { DeleteObjectCommand, GetObjectCommand, paginateListObjectsV2 } from '@aws-sdk/client-s3';
import { expect, inject } from 'vitest';
import { openEventStoreDb } from '#libs/adapters/eventstoredb';
import type { ServiceName } from '#libs/kernel';
import { LOG_START, type StoredEvent } from '#libs/ports';
import {
  type ClusterMember,
  createBucket,
  freePort,
  type Layout,
  planCluster,
  S3_TEST_ENV,
  s3ClientFor,
  SEPARATE_PROCESSES,
  SHARED_PROCESSES,
  startEventStoreDouble,
  startKafka,
  startRedis,
  startRedisSentinel,
  startS3,
} from '#testing/local-servers';
import { bytesOf, filesBelow } from './embedded-installation.js';
import type { Installation } from './installation.js';
import { IS_LONG } from './long-run.js';
import { type Env, Itpay } from './process.js';
import { redisBytes, topicBytes } from './raw-storage.js';

const DEFAULT_LAYOUT = IS_LONG ? SEPARATE_PROCESSES : SHARED_PROCESSES;

export const SILENT_LOGGER = { debug() {}, info() {}, warn() {}, error() {} };
export const REAL_EVENT_STORE = process.env.ITPAY_TEST_EVENTSTORE_URL;

export interface ClusterOptions {
  /** For a test that stops Kafka. */
  ownKafka?: boolean;
  /** For a test that stops the blob store. */
  ownS3?: boolean;
  /** Keeps goods on a shared volume and not in S3. */
  onVolume?: boolean;
  /** Puts Redis behind Sentinel: `servers.sentinel` then takes the place of `servers.redis`. */
  sentinel?: boolean;
  layout?: Layout;
}

type Servers = Awaited<ReturnType<typeof startServers>>;

async function startServers(options: ClusterOptions) {
  const { ownKafka, onVolume, layout = DEFAULT_LAYOUT } = options;
  const shared = inject('sharedServers')!;
  const minio = options.ownS3 ? await startS3() : undefined;
  const s3Endpoint = minio?.endpoint ?? shared.s3Endpoint;
  const volume = onVolume ? await mkdtemp(join(tmpdir(), 'itpay-volume-')) : undefined;
  const [redis, sentinel, double, kafka, blobUrl, plan] = await Promise.all([
    options.sentinel ? undefined : startRedis(),
    options.sentinel ? startRedisSentinel() : undefined,
    REAL_EVENT_STORE ? undefined : startEventStoreDouble(),
    ownKafka ? startKafka() : undefined,
    volume ? pathToFileURL(volume).href : createBucket(s3Endpoint),
    freePort().then((port) => planCluster(port, layout)),
  ]);
  const env = {
    ...S3_TEST_ENV,
    ...plan.env,
    ITPAY_NAMESPACE: `test-${randomBytes(6).toString('hex')}`,
    ITPAY_MASTER_KEY: randomBytes(32).toString('hex'),
    ITPAY_EVENTSTORE_URL: REAL_EVENT_STORE ?? double!.url,
    ITPAY_KAFKA_BROKERS: kafka?.brokers ?? shared.kafkaBrokers,
    ITPAY_KAFKA_PARTITIONS: '4',
    ITPAY_REDIS_URL: (redis ?? sentinel)!.url,
    ITPAY_BLOB_URL: blobUrl,
    ITPAY_OUTBOUND_ALLOW: '127.0.0.0/8,::1/128',
  };
  const namespace = env.ITPAY_NAMESPACE;
  const eventStore = openEventStoreDb({
    url: env.ITPAY_EVENTSTORE_URL,
    namespace,
    logger: SILENT_LOGGER,
  });
  const s3 = s3ClientFor(s3Endpoint);
  return {
    redis,
    sentinel,
    double,
    kafka,
    minio,
    eventStore,
    s3,
    bucket: new URL(blobUrl).host,
    volume,
    plan,
    env,
  };
}

/** The services as processes, with two replicas of delivery and of webhook-dispatcher. */
export class ClusterInstallation implements Installation {
  servers!: Servers;
  processes: Itpay[] = [];
  private launch!: (member: ClusterMember) => Itpay;
  private readonly everLaunched: Itpay[] = [];
  private readonly log: StoredEvent[] = [];

  constructor(private readonly options: ClusterOptions = {}) {}

  /** Starts the servers alone, and resolves with the settings that reach them. */
  async prepare() {
    this.servers ??= await startServers(this.options);
    return this.servers.env;
  }

  async start(env: Env, clockShiftMs: number) {
    const settings = { ...(await this.prepare()), ...env };
    this.launch = ({ services, port }) => {
      const own = { ...settings, ITPAY_PORT: String(port) };
      this.everLaunched.push(new Itpay(['serve', ...services], own, clockShiftMs));
      return this.everLaunched.at(-1)!;
    };
    this.processes = this.servers.plan.members.map(this.launch);
    const [gatewayPort] = await Promise.all(this.processes.map((itpay) => itpay.listening()));
    return gatewayPort!;
  }

  /** Indexes into `processes` and into the plan's members. */
  replicasOf(name: ServiceName) {
    return this.servers.plan.members.flatMap(({ services }, at) =>
      services.includes(name) ? [at] : [],
    );
  }

  async relaunch(at: number) {
    const itpay = this.launch(this.servers.plan.members[at]!);
    this.processes[at] = itpay;
    await itpay.listening();
  }

  /** The last line of each kind of warning and error that any process has logged, and their number. */
  problemsLogged() {
    const lines = this.everLaunched
      .flatMap(({ stderr }) => stderr.split('\n'))
      .filter((line) => line && !/"level":"(info|debug)"/.test(line));
    const kindOf = (line: string) => line.match(/"(level|msg|type)":"[^"]*"/g)?.join();
    return [...Map.groupBy(lines, kindOf).values()].map(
      (same) => `${same.length}× ${same.at(-1)!.slice(0, 1500)}`,
    );
  }

  async blobs() {
    const { s3: client, bucket: Bucket, volume } = this.servers;
    if (volume) return filesBelow(volume);
    const pages = await Array.fromAsync(paginateListObjectsV2({ client }, { Bucket }));
    return pages
      .flatMap(({ Contents = [] }) => Contents)
      .map(({ Key, Size }) => ({
        key: Key!,
        size: Size!,
        async read() {
          const { Body } = await client.send(new GetObjectCommand({ Bucket, Key }));
          return Buffer.from(await Body!.transformToByteArray());
        },
      }));
  }

  async events() {
    const { eventStore } = this.servers;
    const reached = () => this.log.at(-1)?.position ?? LOG_START;
    let head = LOG_START;
    // This client also has to reconnect after a test has stopped the server.
    await expect.poll(async () => (head = await eventStore.head())).toBeDefined();
    if (reached() < head) {
      for await (const batch of eventStore.subscribe(reached(), AbortSignal.timeout(30_000))) {
        this.log.push(...batch.filter(({ position }) => position > reached()));
        if (reached() >= head) break;
      }
    }
    return [...this.log];
  }

  settings() {
    return this.prepare();
  }

  async rawStorage() {
    const { ITPAY_KAFKA_BROKERS, ITPAY_NAMESPACE, ITPAY_REDIS_URL } = this.servers.env;
    const events = await this.events();
    const { id } = events.findLast(({ type }) => type !== 'CheckpointSigned')!;
    return {
      'event store': Buffer.from(JSON.stringify(events)),
      Kafka: await topicBytes(ITPAY_KAFKA_BROKERS, `${ITPAY_NAMESPACE}.events`, id),
      Redis: await redisBytes(ITPAY_REDIS_URL),
      bucket: await bytesOf(await this.blobs()),
    };
  }

  async remove() {
    if (!this.servers) return;
    const { redis, sentinel, double, kafka, eventStore, s3, bucket: Bucket, volume } = this.servers;
    if (volume) await rm(volume, { recursive: true });
    for (const { key: Key, size } of await this.blobs()) {
      if (size > 1024 * 1024) await s3.send(new DeleteObjectCommand({ Bucket, Key }));
    }
    s3.destroy();
    await eventStore.close();
    await Promise.all(
      [redis, sentinel, double, kafka, this.servers.minio].map((server) => server?.remove()),
    );
  }
}
