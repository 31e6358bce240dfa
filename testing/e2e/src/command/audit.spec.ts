import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { compactVerify, createLocalJWKSet } from 'jose';
import { expect, it } from 'vitest';
import { EmbeddedInstallation } from '../harness/embedded-installation.js';
import { download, outcome, runItpay, useGateway } from '../harness/index.js';
import { scenario } from '../harness/scenario.js';

const installation = new EmbeddedInstallation();
const gateway = useGateway({}, installation);
const itpay = (...args: string[]) => runItpay(args, { ITPAY_DATA_DIR: installation.dataDir });
const publishedKeys = () => gateway.anonymous.ok('GET', '/.well-known/jwks.json');
const file = randomBytes(1000);

/** A receipt under each of three keys; the last is for a link made under the first. */
const rotated = scenario(async () => {
  const merchant = await gateway.merchant();
  const receiptFor = async ({ id, access }: any) => {
    expect((await download(gateway.relocate(access.url))).bytes).toEqual(file);
    return (await merchant.delivery(id)).receipt.jws as string;
  };
  const oldLink = await merchant.readyDelivery(file);
  const receipts = [await receiptFor(await merchant.readyDelivery(file))];
  const cachedKeys = await publishedKeys();

  await gateway.admin.ok('POST', '/v1/admin/signing-key/rotate');
  const again = await gateway.admin.call('POST', '/v1/admin/signing-key/rotate');
  expect(outcome(again)).toBe('409 invalid_state');
  receipts.push(await receiptFor(await merchant.readyDelivery(file)));
  await compactVerify(receipts[1]!, createLocalJWKSet(cachedKeys));

  const { status, stdout } = await itpay('rotate-master-key');
  expect(status).toBe(0);
  expect(stdout).not.toContain(
    readFileSync(join(installation.dataDir, 'master.key'), 'utf8').slice(0, 64),
  );
  await gateway.stop();
  await gateway.start();
  receipts.push(await receiptFor(oldLink));
  const keys = await publishedKeys();
  await gateway.stop();
  return { merchant, receipts, keys, deliveryId: oldLink.id };
});

it('verifies old and new receipts, and serves an old link, after both kinds of rotation', async () => {
  const { receipts, keys } = await rotated();
  const verified = await Promise.all(
    receipts.map((jws) => compactVerify(jws, createLocalJWKSet(keys))),
  );
  expect(new Set(verified.map(({ protectedHeader }) => protectedHeader.kid)).size).toBe(3);

  const { status, stdout } = await itpay('audit', 'verify', '--json');
  expect({ status, ...JSON.parse(stdout) }).toMatchObject({
    status: 0,
    receipt_hmacs: 3,
    // The gateway signed a checkpoint as it stopped.
    uncovered_events: 0,
  });
});

it("replays a merchant without showing the merchant's secrets", async () => {
  const { merchant } = await rotated();
  const { status, stdout } = await itpay('audit', 'replay', merchant.account.id);
  expect(status).toBe(0);
  expect(stdout).toMatch(/MerchantCreated[^]*\* name: "Test shop"[^]*\[sealed\]/);
  for (const secret of Object.values(merchant.secrets)) expect(stdout).not.toContain(secret);
});

it("fails and names the event when a stream's last event is edited", async () => {
  const { deliveryId } = await rotated();
  const events = await installation.events();
  const last = events.findLast(({ stream }) => stream === `delivery-${deliveryId}`);
  using database = new DatabaseSync(join(installation.dataDir, 'events.db'));
  database
    .prepare("UPDATE events SET metadata = json_set(metadata, '$.actor', 'admin') WHERE id = ?")
    .run(last.id);
  expect(await itpay('audit', 'verify')).toMatchObject({
    status: 1,
    stdout: expect.stringContaining(
      `FAILED: ${last.stream}@${last.revision} (${last.type}) was altered`,
    ),
  });
});

it('exits with 2, not 1, when it could not do the audit', async () => {
  expect(await itpay('audit', 'verify', import.meta.filename)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('is not an audit export'),
  });
  await rotated();
  const wrongKey = { ITPAY_DATA_DIR: installation.dataDir, ITPAY_MASTER_KEY: 'ab'.repeat(32) };
  expect(await runItpay(['audit', 'verify'], wrongKey)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('not among those given'),
  });
  expect(await itpay('audit', 'verify', '--no-such-option')).toMatchObject({ status: 2 });
});
