import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { bundleShop } from '../harness/bundle-shop.js';
import { ClusterInstallation } from '../harness/cluster-installation.js';
import { EmbeddedInstallation } from '../harness/embedded-installation.js';
import {
  Api,
  download,
  Itpay,
  outcome,
  runItpay,
  sha256,
  TestGateway,
  useGateway,
} from '../harness/index.js';
import { seedPeople } from '../harness/people.js';
import { waitForEvent } from '../harness/stored.js';

const embedded = new EmbeddedInstallation();
const before = useGateway({ ITPAY_WEBHOOK_RETRY_SECONDS: '600' }, embedded);
const cluster = new ClusterInstallation();
const after = new TestGateway(cluster);
afterAll(() => after.remove());

it(
  'moves an embedded installation into a cluster, even if it is interrupted',
  { timeout: 300_000 },
  async () => {
    const merchant = await before.merchant();
    const file = randomBytes(200_000);
    const open = await merchant.readyDelivery(file);
    const spent = await merchant.readyDelivery(file);
    await download(spent.access.url);
    await merchant.receiver.waitFor('delivery.delivered', spent.id);
    await merchant.receiver.waitFor('delivery.ready', open.id);
    const shop = await bundleShop(before);
    const firstSale = await shop.firstSale();
    const expectPeople = await seedPeople(before);
    // Enough that a kill lands in the middle of the copy, even on a server that cannot be held.
    for (let round = 0; round < 30; round++) {
      await Promise.all(
        Array.from({ length: 20 }, () => merchant.createPayment({ expires_in: 86_400 })),
      );
    }
    merchant.receiver.answer = (_, response) => response.writeHead(503).end();
    const unsettled = await merchant.receiver.waitFor(
      'payment_intent.succeeded',
      (await merchant.paidPayment()).id,
    );
    await waitForEvent(before, `call-${unsettled.event.id}`, 'CallAttemptFailed');
    const { receipt } = await merchant.delivery(spent.id);

    const masterKey = {
      ITPAY_MASTER_KEY: readFileSync(join(embedded.dataDir, 'master.key'), 'utf8'),
    };
    const source = { ITPAY_DATA_DIR: embedded.dataDir };
    const env = { ...(await cluster.prepare()), ...source, ...masterKey };
    const refusal = (cause: string) => ({ status: 1, stderr: expect.stringContaining(cause) });
    expect(await runItpay(['migrate'], env)).toMatchObject(refusal(embedded.dataDir));
    await before.stop();
    const wrongKey = { ITPAY_MASTER_KEY: 'ab'.repeat(32) };
    expect(await runItpay(['migrate'], { ...env, ...wrongKey })).toMatchObject(
      refusal('master key'),
    );

    const { double } = cluster.servers;
    await double?.holdAppends({ type: 'CallAttemptFailed' });
    const interrupted = new Itpay(['migrate'], env);
    await expect
      .poll(async () => (await cluster.events()).length, { interval: 5 })
      .toBeGreaterThan(5);
    await interrupted.stop('SIGKILL');
    await double?.release();
    expect(await runItpay(['serve', 'manifest'], env)).toMatchObject(refusal('unfinished'));

    expect(await runItpay(['migrate'], env)).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('Migrated'),
    });
    expect(await runItpay(['serve'], source)).toMatchObject(refusal('was migrated'));
    const ids = async (from: typeof embedded | typeof cluster) =>
      (await from.events()).filter(({ stream }) => stream !== 'migration-main').map(({ id }) => id);
    expect(await ids(cluster)).toEqual(await ids(embedded));

    merchant.receiver.answer = (_, response) => response.end();
    const callsBefore = merchant.receiver.calls.length;
    await after.start({ env: masterKey, clockShiftMs: 601_000 });
    const moved = new Api(after, merchant.token);
    expect((await moved.ok('GET', `/v1/deliveries/${spent.id}`)).receipt).toEqual(receipt);
    expect((await moved.ok('GET', `/v1/deliveries/${spent.id}/access-logs`)).data).toHaveLength(1);
    expect(outcome(await download(after.relocate(spent.access.url)))).toBe(
      '410 delivery_already_consumed',
    );
    expect(sha256((await download(after.relocate(open.access.url))).bytes)).toBe(sha256(file));
    await merchant.receiver.waitFor('delivery.delivered', open.id);
    await merchant.receiver.waitFor('payment_intent.succeeded', unsettled.event.data.id, 2);
    expect(merchant.receiver.calls).toHaveLength(callsBefore + 2);
    await shop.expectToGoOn(firstSale, after);
    await expectPeople(after, 601_000);

    expect(await runItpay(['migrate'], env)).toMatchObject({ status: 0 });
    const other = new TestGateway(new EmbeddedInstallation(), masterKey);
    await other.start();
    await other.stop();
    const otherSource = { ITPAY_DATA_DIR: (other.installation as EmbeddedInstallation).dataDir };
    const intoUsed = await runItpay(['migrate'], { ...env, ...otherSource }).finally(() =>
      other.remove(),
    );
    expect(intoUsed).toMatchObject(refusal('already has other events'));
  },
);
