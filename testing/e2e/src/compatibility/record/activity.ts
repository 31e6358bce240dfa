import { expect } from 'vitest';
import type { ChannelSimulator } from '#testing/channel-simulators';
import { download, Receiver, TestMerchant } from '../../harness/index.js';
import { cancelEdition } from '../../harness/publisher.js';
import type { ChannelName } from '../../harness/live-channels.js';
import { leaveEarlyBooks, settleWithMerchant } from './books.js';
import { findAndEraseBuyers } from './buyers.js';
import { useCoupons } from './coupons.js';
import { repairAndDeleteGoods, showTooFewKeys } from './faulty-goods.js';
import { manageKeys, manageServices, signIn } from './accounts.js';
import {
  deliverByCallback,
  deliverFiles,
  deliverFromSource,
  deliverLicences,
  refundManyDeliveries,
} from './deliveries.js';
import { useLicenses } from './licenses.js';
import { sellFromPool } from './key-pools.js';
import { LiveSales } from './live-channels.js';
import { leaveSignInRequests, manageMembers } from './members.js';
import { markAsMigrated, parkEvents, leaveOrphanedNameClaim } from './offline.js';
import { manageOperators } from './operators.js';
import { subscribe, takePayments } from './payments.js';
import { handOverProblem } from './problems.js';
import type { Recorder } from './recorder.js';
import { decorateShop, describeShop } from './shop.js';
import { suspendAndClose } from './suspension.js';
import { takeDownAndRestore } from './takedowns.js';
import { useQuota } from './terms.js';
import { dropAndReplayWebhook, leaveWebhookRetrying, pauseAndTestEndpoint } from './webhooks.js';

const QUICK_RETRIES = {
  ITPAY_WEBHOOK_RETRY_SECONDS: '0.1',
  ITPAY_SOURCE_RETRY_SECONDS: '0.1',
  ITPAY_CALLBACK_RETRY_SECONDS: '300',
  ITPAY_CHANNEL_POLL_SECONDS: '1',
};

/** One merchant's activity, in which every type of event happens. A new type needs a step here. */
export async function runActivity(
  recorder: Recorder,
  simulators: Record<ChannelName, ChannelSimulator>,
) {
  const { gateway, dataDir } = recorder;
  const { admin } = gateway;
  await markAsMigrated(dataDir);

  await recorder.startAt(0, QUICK_RETRIES);
  const account = await admin.ok('POST', '/v1/merchants', {
    name: 'Example Press',
    email: 'owner@shop.example',
  });
  const receiver = await Receiver.start();
  const shop = await TestMerchant.open(gateway, account, 'test', receiver);
  const live = new LiveSales(
    recorder,
    await TestMerchant.open(gateway, account, 'live', receiver),
    simulators,
  );
  await manageKeys(recorder, shop);
  await signIn(recorder, shop);
  await manageOperators(recorder);
  const memberId = await manageMembers(recorder, account);
  await manageServices(shop);
  await decorateShop(recorder, shop);
  await takePayments(recorder, shop);
  await useCoupons(shop);
  await subscribe(shop);
  await findAndEraseBuyers(recorder, shop);
  await useQuota(recorder, shop);
  await deliverFiles(recorder, shop);
  await deliverFromSource(recorder, shop);
  await refundManyDeliveries(shop);
  await deliverByCallback(recorder, shop);
  await deliverLicences(recorder, shop);
  await useLicenses(shop);
  await sellFromPool(recorder, shop);
  await cancelEdition(recorder.gateway, shop);
  await showTooFewKeys(recorder, shop);
  await repairAndDeleteGoods(recorder, shop);
  await takeDownAndRestore(admin, shop);
  await handOverProblem(recorder, shop);
  await dropAndReplayWebhook(shop);
  await pauseAndTestEndpoint(shop);
  await recorder.waitFor('WebhookBacklogReleased');
  await suspendAndClose(recorder);
  await live.begin();
  await recorder.stop();

  const paid = (await gateway.installation.events()).filter(
    ({ type }) => type === 'PaymentSucceeded',
  );
  await parkEvents(dataDir, 'reconciliation', paid.slice(0, 2));
  await leaveOrphanedNameClaim(dataDir, { merchantId: account.id, livemode: false }, 'Guides');
  await leaveSignInRequests(dataDir, account.id, memberId);
  await leaveEarlyBooks(recorder, account.id);
  recorder.rotateMasterKey();

  // After midnight: timers have come due, and new data is under new keys.
  await recorder.startAt(2.5, { ...QUICK_RETRIES, ITPAY_SCRUB_EVERY_SECONDS: '3600' });
  await recorder.waitFor('GoodsChecked');
  await admin.ok('POST', '/v1/admin/signing-key/rotate');
  const [parked] = (await admin.ok('GET', '/v1/admin/parked-events')).data;
  await admin.ok('POST', `/v1/admin/parked-events/${parked.id}/retry`);
  await shop.ok('POST', '/v1/services', { id: shop.serviceId, name: 'Guides' });
  expect((await download((await shop.readyDelivery()).access.url)).status).toBe(200);
  await live.end();
  await settleWithMerchant(recorder, account.id);
  const withdrawals = async () => (await shop.ok('GET', '/v1/withdrawals')).data;
  await expect.poll(withdrawals).toHaveLength(1);
  await admin.ok('POST', `/v1/admin/withdrawals/${(await withdrawals())[0].id}/pay`, {
    reference: 'Transfer 43',
  });
  await recorder.stop();

  // A clock that lags puts a payment into the day that has been closed.
  await recorder.startAt(1.9, { ITPAY_HAND_OVER_HOSTS: 'localhost,localhost' });
  await shop.paidPayment();
  await recorder.waitFor('DayAdjusted');
  await recorder.stop();

  // Nothing done from here on comes due within the hour, so the reopened gateway's answers hold still.
  await recorder.startAt(4, { ITPAY_WEBHOOK_RETRY_SECONDS: '3600' });
  await describeShop(shop);
  await leaveWebhookRetrying(shop);
  // The first showing of goods is an event, which the recorded questions must not cause.
  for (const { id } of (await shop.ok('GET', '/v1/deliveries?limit=100')).data)
    await shop.call('GET', `/v1/deliveries/${id}/access`);
  await recorder.stop();
  live.keepNotices();
  return account;
}
