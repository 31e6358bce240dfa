import { randomBytes } from 'node:crypto';
import { mkdirSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Redis } from 'ioredis';
import { Kafka, logLevel } from 'kafkajs';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { freePort, startRedis } from '#testing/local-servers';
import { ClusterInstallation } from '../harness/cluster-installation.js';
import { runDoctor } from '../harness/doctor.js';
import { TestGateway } from '../harness/gateway.js';
import type { Env } from '../harness/process.js';

const ITPAY_ADMIN_TOKEN = `adm_${randomBytes(24).toString('hex')}`;
const cluster = new ClusterInstallation({ sentinel: true });
const gateway = new TestGateway(cluster, { ITPAY_ADMIN_TOKEN });
let env: Env;

beforeAll(async () => {
  env = { ...(await cluster.prepare()), ITPAY_ADMIN_TOKEN, AWS_EC2_METADATA_DISABLED: 'true' };
});
afterAll(() => gateway.remove());

async function kafkaAdmin() {
  const admin = new Kafka({
    brokers: [env.ITPAY_KAFKA_BROKERS!],
    logLevel: logLevel.NOTHING,
  }).admin();
  await admin.connect();
  onTestFinished(() => admin.disconnect());
  return admin;
}

async function ownRedis(settings?: Record<string, string>) {
  const redis = await startRedis(settings);
  onTestFinished(() => redis.remove());
  return redis.url;
}

describe('before the first start', () => {
  it('passes, and creates no event, topic, key or object', async () => {
    const url = await ownRedis();
    const report = await runDoctor({ ...env, ITPAY_REDIS_URL: url });
    expect(report.failed, report.output).toEqual([]);
    expect(report.of('event-store')).toContain('is empty');
    expect(report.of('kafka')).toContain('The first start creates the topic');
    expect(report.of('goods')).toContain('written, read and removed');
    expect(report.of('services')).toMatch(/^skipped .*Nothing has started yet/);
    expect(await cluster.events()).toEqual([]);
    expect(await cluster.blobs()).toEqual([]);
    expect(await (await kafkaAdmin()).listTopics()).not.toContain(`${env.ITPAY_NAMESPACE}.events`);
    const redis = new Redis(url);
    expect(await redis.dbsize().finally(() => redis.disconnect())).toBe(0);
  });

  it('names each server that is down', async () => {
    const nowhere = `127.0.0.1:${await freePort()}`;
    const report = await runDoctor({
      ...env,
      ITPAY_EVENTSTORE_URL: `esdb://itpay:store-password@${nowhere}?tls=false`,
      ITPAY_KAFKA_BROKERS: nowhere,
      ITPAY_REDIS_URL: `redis://:redis-password@${nowhere}`,
      ITPAY_BLOB_URL: `s3://goods?endpoint=http://${nowhere}`,
    });
    const settings = {
      'event-store': 'EVENTSTORE_URL',
      kafka: 'KAFKA_BROKERS',
      redis: 'REDIS_URL',
      goods: 'BLOB_URL',
    };
    for (const [check, setting] of Object.entries(settings)) {
      expect(report.of(check)).toMatch(new RegExp(`^failed \\| ITPAY_${setting} .*ECONNREFUSED`));
    }
    expect(report.output).not.toMatch(/(store|redis)-password/);
  });

  it('finds servers that are set up wrongly, and clocks that differ', async () => {
    const namespace = `${env.ITPAY_NAMESPACE}-odd`;
    const config = {
      'compression.type': 'zstd',
      'cleanup.policy': 'compact',
      'retention.ms': '3600000',
    };
    const configEntries = Object.entries(config).map(([name, value]) => ({ name, value }));
    const admin = await kafkaAdmin();
    await admin.createTopics({
      topics: [{ topic: `${namespace}.events`, configEntries }],
      waitForLeaders: false,
    });
    await expect.poll(() => admin.fetchTopicOffsets(`${namespace}.events`)).toHaveLength(1);
    const report = await runDoctor(
      {
        ...env,
        ITPAY_NAMESPACE: namespace,
        ITPAY_REDIS_URL: await ownRedis({ 'maxmemory-policy': 'volatile-lru' }),
        ITPAY_BLOB_URL: env.ITPAY_BLOB_URL!.replace(/^s3:\/\/[^/?]+/, 's3://no-such-bucket'),
        ITPAY_SERVICE_URLS: env.ITPAY_SERVICE_URLS!.replace(/manifest=[^,]+,/, ''),
      },
      { clockShiftMs: -120_000 },
    );
    for (const line of [
      /^failed .*compression.type=zstd/m,
      /^failed .*cleanup.policy=compact/m,
      /^warning .*retention.ms=3600000/m,
      /^warning .*max.message.bytes/m,
    ]) {
      expect(report.of('kafka')).toMatch(line);
    }
    expect(report.of('redis')).toMatch(/^warning .*volatile-lru.*noeviction/m);
    expect(report.of('goods')).toMatch(/^failed .*NoSuchBucket.*Create the bucket/);
    expect(report.of('services')).toMatch(/^failed .*no URL for manifest\./);
    expect(report.of('clock')).toMatch(/^failed \| Redis is \d+ s ahead/m);
    expect(report.of('clock')).toMatch(/^failed \| The goods store is \d+ s ahead/m);
  });

  it('finds wrong credentials, and what the named service lacks', async () => {
    const report = await runDoctor(
      {
        ...env,
        ITPAY_ADMIN_TOKEN: undefined,
        ITPAY_KAFKA_REPLICATION: '3',
        ITPAY_REDIS_URL: await ownRedis({ requirepass: 'the-right-one' }),
        ITPAY_REDIS_PASSWORD: 'mistyped',
        AWS_SECRET_ACCESS_KEY: 'mistyped',
      },
      { args: ['gateway'] },
    );
    expect(report.of('settings')).toMatch(/^failed \| ITPAY_ADMIN_TOKEN .*required by gateway/);
    expect(report.of('kafka')).toMatch(/^failed \| ITPAY_KAFKA_REPLICATION /m);
    expect(report.of('redis')).toMatch(/^failed .*WRONGPASS.*ITPAY_REDIS_PASSWORD/);
    expect(report.of('goods')).toMatch(/^failed .*SignatureDoesNotMatch.*AWS_SECRET_ACCESS_KEY/);
    expect(report.output).not.toContain('mistyped');
  });

  it('probes a shared volume, and finds read models whose event log is gone', async () => {
    const volume = mkdtempSync(join(tmpdir(), 'itpay-doctor-'));
    onTestFinished(() => rmSync(volume, { recursive: true }));
    mkdirSync(join(volume, '.tmp'));
    const url = await ownRedis();
    const redis = new Redis(url);
    await redis
      .set(`${env.ITPAY_NAMESPACE}:views:{merchants}:checkpoint`, '1')
      .finally(() => redis.disconnect());
    const report = await runDoctor({
      ...env,
      ITPAY_REDIS_URL: url,
      ITPAY_BLOB_URL: pathToFileURL(volume).href,
    });
    expect(report.of('goods')).toContain('written, read and removed');
    expect(readdirSync(volume, { recursive: true })).toEqual(['.tmp']);
    expect(report.of('redis')).toMatch(
      /^failed \| ITPAY_EVENTSTORE_URL .*Redis has read models of one/m,
    );
  });
});

describe('beside the running services', () => {
  beforeAll(() => gateway.start());

  it("passes with gateway's settings", async () => {
    const admin = await kafkaAdmin();
    await expect
      .poll(() => admin.fetchTopicOffsets(`${env.ITPAY_NAMESPACE}.events`))
      .toHaveLength(4);
    const report = await runDoctor({
      ...env,
      ITPAY_PORT: new URL(gateway.url).port,
      ITPAY_MAIL_ENABLED: 'true',
    });
    expect(report.failed, report.output).toEqual([]);
    expect(report.of('kafka')).toContain('has 4 partitions, and the right settings');
    expect(report.of('redis')).toContain('Each sentinel has a quorum');
    expect(report.of('services')).toMatch(/^(ok .*: ready.\n?)+$/);
    expect(report.of('public-url')).toMatch(/^ok .*reaches this installation.$/);
    expect(report.of('mail')).toMatch(/^skipped .*Only webhook-dispatcher/);
  });

  it("leaves gateway's checks out in another pod, and finds a lost sentinel and a volume that is not mounted", async () => {
    const empty = mkdtempSync(join(tmpdir(), 'itpay-doctor-'));
    onTestFinished(() => rmSync(empty, { recursive: true }));
    const lost = `127.0.0.1:${await freePort()}`;
    const report = await runDoctor({
      ...env,
      ITPAY_ADMIN_TOKEN: undefined,
      ITPAY_BLOB_URL: pathToFileURL(empty).href,
      ITPAY_REDIS_URL: env.ITPAY_REDIS_URL!.replace('127.0.0.1', `${lost},127.0.0.1`),
    });
    expect(report.failed, report.output).toEqual(['goods']);
    expect(report.of('goods')).toMatch(/^failed .*Mount the shared volume/m);
    expect(readdirSync(empty)).toEqual([]);
    expect(report.of('redis')).toContain(`The sentinel ${lost} could not lead a failover`);
    for (const check of ['services', 'public-url'])
      expect(report.of(check)).toMatch(/^skipped .*Only gateway/);
  });

  it("finds a wrong master key, a service that is down, and a wrong primary's name", async () => {
    const report = await runDoctor({
      ...env,
      ITPAY_MASTER_KEY: randomBytes(32).toString('hex'),
      ITPAY_SERVICE_URLS: `${env.ITPAY_SERVICE_URLS},delivery=http://127.0.0.1:${await freePort()}`,
      ITPAY_REDIS_URL: env.ITPAY_REDIS_URL!.replace(/\/[^/]+$/, '/mistyped'),
    });
    expect(report.of('master-key')).toMatch(/^failed .*was sealed with master key/);
    expect(report.of('services')).toMatch(/^failed .*another master key/m);
    expect(report.of('services')).toMatch(/^failed .*refused the connection.*Start delivery/m);
    expect(report.of('redis')).toMatch(/^failed .*knows no master of that name/);
  });

  it('tells a mistyped namespace by the services that answer', async () => {
    const report = await runDoctor({ ...env, ITPAY_NAMESPACE: 'mistyped' });
    expect(report.of('public-url')).toContain(
      `another installation, of the namespace "${env.ITPAY_NAMESPACE}"`,
    );
  });
});
