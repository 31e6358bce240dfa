import { randomBytes } from 'node:crypto';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Kafka, logLevel } from 'kafkajs';
import { afterAll, describe, expect, it, onTestFinished } from 'vitest';
import { openRedis } from '#libs/adapters/redis';
import { LOG_START } from '#libs/ports';
import { streamAdmin } from '#testing/local-servers';
import { releases } from '../compatibility/baselines.js';
import { CHECKPOINT_FILE, InstallationCopy } from '../compatibility/stored-installation.js';
import {
  ClusterInstallation,
  REAL_EVENT_STORE,
  SILENT_LOGGER,
} from '../harness/cluster-installation.js';
import { EmbeddedInstallation } from '../harness/embedded-installation.js';
import { Api, download, Itpay, outcome, runItpay, sha256, TestGateway } from '../harness/index.js';
import { IS_LONG } from '../harness/long-run.js';
import { Recipient } from '../harness/recipient.js';
import { scenario } from '../harness/scenario.js';
import { useCluster } from './use-cluster.js';

const { gateway, cluster } = useCluster();
const scratch = mkdtempSync(join(tmpdir(), 'itpay-backup-'));
const folder = join(scratch, 'backup');
const recipient = new Recipient();
const file = randomBytes(100_000);
const done = (said = '') => ({ status: 0, stdout: expect.stringContaining(said) });
const refusal = (cause: string) => ({ status: 1, stderr: expect.stringContaining(cause) });
const masterKey = () => ({ ITPAY_MASTER_KEY: cluster.servers.env.ITPAY_MASTER_KEY });
const inNewNamespace = () => ({
  ...cluster.servers.env,
  ITPAY_NAMESPACE: `other-${randomBytes(6).toString('hex')}`,
});
afterAll(() => rmSync(scratch, { recursive: true }));

/** Each of the sales meanwhile stores a payload and deletes it again. */
const backedUpUnderLoad = scenario(async () => {
  const merchant = await gateway.merchant();
  const open = await merchant.readyDelivery(file, recipient.fields());
  const spent = await merchant.readyDelivery(file);
  await download(spent.access.url);
  await merchant.receiver.waitFor('delivery.ready', open.id);
  await gateway.admin.ok('POST', '/v1/admin/checkpoints');

  let isBackingUp = true;
  const sell = async () => {
    while (isBackingUp)
      await download((await merchant.readyDelivery(file, recipient.fields())).access.url);
  };
  const backingUp = runItpay(['backup', folder], cluster.servers.env).finally(
    () => (isBackingUp = false),
  );
  const [result] = await Promise.all([backingUp, sell(), sell()]);
  expect(result).toMatchObject(done('Restoring needs the same ITPAY_MASTER_KEY'));
  await gateway.stop();
  return { merchant, open, spent };
});

async function expectServesAsBefore(restored: TestGateway) {
  const { merchant, open, spent } = await backedUpUnderLoad();
  const api = new Api(restored, merchant.token);
  const listReady = async () => (await api.call('GET', '/v1/deliveries?status=ready')).body.data;
  await expect.poll(listReady).toContainEqual(expect.objectContaining({ id: open.id }));
  expect((await api.ok('GET', `/v1/deliveries/${spent.id}/access-logs`)).data).toHaveLength(1);

  const reportedBefore = merchant.receiver.about(open.id).length;
  const link = restored.relocate(open.access.url);
  expect(sha256(recipient.decrypt((await download(link)).bytes, open))).toBe(sha256(file));
  for (const url of [link, restored.relocate(spent.access.url)]) {
    expect(outcome(await download(url))).toBe('410 delivery_already_consumed');
  }
  await expect.poll(() => merchant.receiver.about(open.id).length).toBeGreaterThan(reportedBefore);
}

describe('a backup of a busy cluster', { timeout: 300_000 }, () => {
  it('is restored into the embedded shape', async () => {
    await backedUpUnderLoad();
    const copy = new EmbeddedInstallation();
    const restored = new TestGateway(copy, masterKey());
    onTestFinished(() => restored.remove());
    const env = { ITPAY_DATA_DIR: copy.dataDir, ...masterKey() };

    expect(await runItpay(['restore', folder], env)).toMatchObject(done('Restored'));
    expect(await runItpay(['audit', 'verify'], env)).toMatchObject(done());
    await restored.start();
    await expectServesAsBefore(restored);
  });

  it('is restored into a cluster with old read models and an old topic, even if interrupted', async () => {
    await backedUpUnderLoad();
    const copy = new ClusterInstallation();
    const restored = new TestGateway(copy, masterKey());
    onTestFinished(() => restored.remove());
    const env = { ...(await copy.prepare()), ...masterKey() };
    const namespace = env.ITPAY_NAMESPACE;
    const redis = openRedis({ url: env.ITPAY_REDIS_URL, namespace, logger: SILENT_LOGGER });
    onTestFinished(() => redis.close());
    await redis.views.commit('stale', LOG_START, 'far', []);
    const brokers = env.ITPAY_KAFKA_BROKERS.split(',');
    const kafka = new Kafka({ brokers, logLevel: logLevel.NOTHING }).admin();
    onTestFinished(() => kafka.disconnect());
    await kafka.createTopics({ topics: [{ topic: `${namespace}.events` }], waitForLeaders: false });

    const wrongKey = { ...env, ITPAY_MASTER_KEY: 'ab'.repeat(32) };
    expect(await runItpay(['restore', folder], wrongKey)).toMatchObject(refusal('master key'));
    expect(await runItpay(['restore', folder], cluster.servers.env)).toMatchObject(
      refusal('already has other events'),
    );

    const { double } = copy.servers;
    await double?.holdAppends({ type: 'DeliveryDelivered' });
    const killed = new Itpay(['restore', folder], env);
    await expect.poll(async () => (await copy.events()).length, { interval: 5 }).toBeGreaterThan(5);
    await killed.stop('SIGKILL');
    await double?.release();
    expect(await runItpay(['serve', 'manifest'], env)).toMatchObject(refusal('unfinished'));
    expect(await runItpay(['restore', folder], env)).toMatchObject(done('Restored'));

    expect(await redis.views.checkpoint('stale')).toBe(LOG_START);
    expect(await kafka.listTopics()).not.toContain(`${namespace}.events`);
    expect(readdirSync(folder).sort()).toEqual([
      'access-logs.db',
      'backup.json',
      'blobs',
      'buyer-keys.db',
      'events.db',
    ]);
    expect(await runItpay(['audit', 'verify'], env)).toMatchObject(done());
    await restored.start();
    await expectServesAsBefore(restored);
    expect(await runItpay(['restore', folder], env)).toMatchObject(refusal('has served since'));
  });

  it.runIf(IS_LONG && !REAL_EVENT_STORE)(
    'keeps damaged streams refused, and the others whole',
    async () => {
      const { open, spent } = await backedUpUnderLoad();
      const { env, double } = cluster.servers;
      const onServer = (stream: string) => `${env.ITPAY_NAMESPACE}.${stream}`;
      await streamAdmin(env.ITPAY_EVENTSTORE_URL).setMetadata(onServer(`delivery-${spent.id}`), {
        $maxCount: 1,
      });
      await double!.scavenge();
      await double!.appendRaw(onServer('call-bad'), 'CallQueued', 'not json');
      const [damaged, target] = [join(scratch, 'damaged'), inNewNamespace()];
      const named = {
        status: 0,
        stderr: expect.stringMatching(
          new RegExp(`${spent.id} lacks revisions 0 to[^]*call-bad@0 is unreadable`),
        ),
      };

      expect(await runItpay(['backup', damaged], env)).toMatchObject(named);
      expect(await runItpay(['restore', damaged], target)).toMatchObject(named);
      const { findings } = JSON.parse(
        (await runItpay(['audit', 'verify', '--json'], target)).stdout,
      );
      const events = findings.map(({ event }: { event?: string }) => event).join();
      expect(events).toContain(`delivery-${spent.id}@0`);
      expect(events).toContain('call-bad@0');
      expect(events).not.toContain(open.id);
    },
  );
});

it(
  'restores a backup of 0.1.0 into a cluster, and a backup of that into another',
  { timeout: 300_000 },
  async () => {
    const { folder: released } = InstallationCopy.of(releases()[0]!.installation);
    const key = { ITPAY_MASTER_KEY: readFileSync(join(released, 'master.key'), 'utf8').trim() };
    const [first, second] = [1, 2].map(() => ({ ...inNewNamespace(), ...key }));
    const again = join(scratch, 'again');

    expect(await runItpay(['restore', released], first!)).toMatchObject(done('Restored'));
    expect(await runItpay(['backup', again], first!)).toMatchObject(done());
    expect(await runItpay(['restore', again], second!)).toMatchObject(done('Restored'));
    const held = ['--checkpoint', join(released, CHECKPOINT_FILE)];
    expect(await runItpay(['audit', 'verify', ...held], second!)).toMatchObject(done());
  },
);
