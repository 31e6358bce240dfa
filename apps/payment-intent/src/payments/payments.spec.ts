import { expect, it } from 'vitest';
import { newId } from '#libs/kernel';
import { openInstallation } from '../coupons/coupons.fixtures.js';
import { chooseChannel, create } from './payment.decider.js';

it("knows a wallet that was chosen through another replica, so that the wallet's notice is taken", async () => {
  const { startReplica } = await openInstallation();
  const [one, other] = [startReplica().payments, startReplica().payments];
  const owner = { merchantId: newId('m'), livemode: true };
  const id = newId('pi');
  const terms: any = { ...owner, paymentIntentId: id, amount: 699, channel: 'none' };
  await one.repository.execute(id, () => create({ ...terms, expiresAt: '2030-01-01T00:00:00Z' }));

  await other.change(id, (payment, now) =>
    chooseChannel(payment, { channel: 'wechat', qrCode: 'code' }, now),
  );
  expect(await one.findKnown(owner, id)).toMatchObject({ channel: 'wechat' });
});
