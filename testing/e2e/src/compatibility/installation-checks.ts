import { join } from 'node:path';
import { compactVerify, createLocalJWKSet } from 'jose';
import { expect } from 'vitest';
import { DAY_MS } from '#libs/kernel';
import { ADMIN_TOKEN, type TestGateway } from '../harness/gateway.js';
import { runItpay } from '../harness/process.js';
import { ask, changedAnswers } from './answers.js';
import { corrected } from './corrections.js';
import { InstallationCopy, readRecord, type StoredRecord } from './stored-installation.js';

const SUCCESS = { status: 0, output: expect.any(String) };

/** What every build must do with each stored installation. The recorder runs these too, before it saves one. */
export const INSTALLATION_CHECKS: Record<string, (archive: string) => Promise<void>> = {
  async 'gives the recorded answers, and honours old links, keys and passwords'(archive) {
    const [copy, record] = [InstallationCopy.of(archive), corrected(readRecord(archive))];
    await copy.start();
    expect(await changedAnswers(copy.gateway, [...record.reads, ...record.uses])).toEqual([]);
    expectNoErrors(copy.gateway);
  },

  async 'rebuilds its read models to the same answers'(archive) {
    const copy = InstallationCopy.of(archive);
    expect(await copy.run('projections', 'rebuild')).toEqual(SUCCESS);
    await copy.start();
    expect(await changedAnswers(copy.gateway, corrected(readRecord(archive)).reads)).toEqual([]);
    expectNoErrors(copy.gateway);
  },

  async 'ends its open work ten years on, keeps every object and receipt, and passes the audit'(
    archive,
  ) {
    const [copy, record] = [InstallationCopy.of(archive), readRecord(archive)];
    const { gateway } = copy;
    copy.idleMs = 3653 * DAY_MS;
    await copy.start();
    await expectObjectsKept(gateway, record, await newKeys(gateway, record));
    await gateway.stop();
    expectNoErrors(gateway);
    expect(await copy.verify()).toEqual(SUCCESS);
  },

  async 'is restored as a backup'(archive) {
    const { folder } = InstallationCopy.of(archive);
    const restored = await runItpay(['restore', folder], {
      ITPAY_DATA_DIR: join(folder, 'restored'),
    });
    expect(restored).toMatchObject({ status: 0, stderr: '' });
  },
};

function expectNoErrors(gateway: TestGateway) {
  const lines = gateway.log().split('\n');
  expect(lines.filter((line) => line.includes('"level":"error"'))).toEqual([]);
}

/** The recorded keys have expired by now. */
async function newKeys({ admin }: TestGateway, { merchantId }: StoredRecord) {
  const issue = async (mode: string): Promise<string> =>
    (await admin.ok('POST', `/v1/admin/merchants/${merchantId}/api-keys`, { mode })).api_key;
  return { test: await issue('test'), live: await issue('live') };
}

async function expectObjectsKept(
  gateway: TestGateway,
  { reads }: StoredRecord,
  keys: Record<'test' | 'live', string>,
) {
  const published = createLocalJWKSet(await gateway.anonymous.ok('GET', '/.well-known/jwks.json'));
  const objects = reads.filter(
    ({ path, answer }) => path.endsWith(`/${answer.body.id}`) && answer.body.created_at,
  );
  const bodies = objects.map(({ answer }) => answer.body);
  expect([bodies.some(({ receipt }) => receipt), bodies.some(isOpen)]).toEqual([true, true]);
  for (const { path, answer } of objects) {
    const { id, created_at, livemode, receipt } = answer.body;
    const token = path.startsWith('/v1/admin/') ? ADMIN_TOKEN : keys[livemode ? 'live' : 'test'];
    const headers = { authorization: `Bearer ${token}` };
    await expect
      .poll(() => ask(gateway, { path, headers }), { message: path })
      .toMatchObject({
        status: 200,
        body: {
          id,
          created_at,
          ...(receipt && { receipt }),
          ...(isOpen(answer.body) && { status: 'expired' }),
        },
      });
    if (receipt) await compactVerify(receipt.jws, published);
  }
}

/** A payment that awaits its money, or a link that awaits its buyer. */
function isOpen({ status }: { status?: string }) {
  return status === 'pending' || status === 'ready';
}
