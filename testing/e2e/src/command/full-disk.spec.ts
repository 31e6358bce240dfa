import { randomBytes } from 'node:crypto';
import { expect, it, onTestFinished } from 'vitest';
import { EmbeddedInstallation } from '../harness/embedded-installation.js';
import { closeServers, download, Itpay, outcome, TestGateway } from '../harness/index.js';
import { canMountSmallDisk, mountSmallDisk } from '../harness/small-disk.js';

const OUTAGE = '503 service_unavailable';

it.runIf(canMountSmallDisk())(
  'gives errors on a full disk, loses nothing acknowledged, and recovers when there is room',
  { timeout: 180_000 },
  async () => {
    const installation = new EmbeddedInstallation();
    using disk = await mountSmallDisk(installation.dataDir, 48);
    installation.wrapper = disk.enter;
    const gateway = new TestGateway(installation, { ITPAY_WEBHOOK_RETRY_SECONDS: '0.1,0.1' });
    onTestFinished(() => gateway.remove().then(closeServers));
    await gateway.start();
    const merchant = await gateway.merchant();
    const file = randomBytes(100_000);
    const ready = await merchant.readyDelivery(file);

    const paid: string[] = [ready.payment_intent_id];
    const refused: string[] = [];
    const create = (key: string) =>
      merchant.call('POST', '/v1/payment-intents', merchant.paymentRequest(), {
        'idempotency-key': key,
      });
    /** The disk fills in the middle of a sale, and each seller goes on until it is refused. */
    async function sellUntilFull() {
      const fillAt = paid.length + 10;
      const sell = async () => {
        for (;;) {
          const key = randomBytes(8).toString('hex');
          const created = await create(key);
          if (created.status !== 201) return refused.push(key) && created;
          const { id } = created.body;
          const payment = await merchant.call('POST', `/v1/sandbox/payment-intents/${id}/pay`);
          if (payment.status !== 200) return payment;
          if (paid.push(id) === fillAt) disk.fill();
        }
      };
      for (const reply of await Promise.all([sell(), sell(), sell(), sell()])) {
        expect(outcome(reply)).toBe(OUTAGE);
        expect(reply.headers.get('retry-after')).toMatch(/^\d+$/);
      }
    }
    async function expectNothingLost() {
      for (const id of paid) await merchant.receiver.waitFor('payment_intent.succeeded', id);
      const listed = async () =>
        (await merchant.ok('GET', '/v1/payment-intents?status=succeeded')).pagination.total;
      await expect.poll(listed).toBe(paid.length);
      for (const key of refused.splice(0)) expect((await create(key)).status).toBe(201);
    }

    await sellUntilFull();
    const upload = await merchant.call('POST', '/v1/goods', randomBytes(2_000_000), {
      'content-type': 'application/octet-stream',
    });
    expect(outcome(upload)).toBe(OUTAGE);
    expect((await merchant.ok('GET', `/v1/payment-intents/${paid[0]}`)).status).toBe('succeeded');
    disk.makeRoom();
    await expectNothingLost();

    // This time it also dies while the disk is full.
    await sellUntilFull();
    await gateway.stop('SIGKILL');
    disk.makeRoom();
    await gateway.start();
    await expectNothingLost();
    expect((await download(gateway.relocate(ready.access.url))).bytes.equals(file)).toBe(true);
    expect(gateway.log()).not.toMatch(/"status":500|"msg":"(crashed|event parked)"/);

    await gateway.stop();
    const audit = new Itpay(
      ['audit', 'verify'],
      { ITPAY_DATA_DIR: installation.dataDir },
      0,
      disk.enter,
    );
    expect(await audit.exited, audit.stdout + audit.stderr).toBe(0);
  },
);
