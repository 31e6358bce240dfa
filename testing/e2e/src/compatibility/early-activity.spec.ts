import { expect, it } from 'vitest';
import { releases } from './baselines.js';
import { InstallationCopy, readRecord } from './stored-installation.js';

it('shows who did what under the first release, which kept no activity log', async () => {
  const { installation } = releases()[0]!;
  const copy = InstallationCopy.of(installation);
  await copy.start();
  const path = `/v1/admin/activity?merchant_id=${readRecord(installation).merchantId}&limit=100`;
  await expect.poll(async () => (await copy.gateway.admin.call('GET', path)).status).toBe(200);
  const { data } = await copy.gateway.admin.ok('GET', path);
  const done = data.map(({ action, actor }: any) => `${actor.type} ${action}`);
  expect(done).toEqual(
    expect.arrayContaining([
      'admin merchant.created',
      'member member.signed_in',
      'key api_key.rotated',
      'key payment.refund_requested',
      'admin withdrawal.paid',
    ]),
  );
  expect(done).not.toContain('key payment.created');
});
