import { randomBytes } from 'node:crypto';
import { expect } from 'vitest';
import { type Api, download } from '../../harness/api.js';
import { digitalReport, multipart, sendReport } from '../../harness/confirmations.js';
import { ADMIN_TOKEN, type TestGateway } from '../../harness/gateway.js';
import { sha256 } from '../../harness/merchant.js';
import { findPurchases } from '../../harness/purchases.js';
import { completedEdition } from '../../harness/publisher.js';
import { Recipient } from '../../harness/recipient.js';
import { newMail, newSubscriptionRequest, sampleManifest } from '../../harness/samples.js';
import { coupons } from './coupons.js';
import { licenses } from './license-samples.js';
import { keyPools } from './key-pool-samples.js';
import { operators } from './operator-samples.js';
import { members } from './member-samples.js';
import { problems } from './problem-samples.js';
import type { Plan, Sample } from './schemathesis.js';
import { PASSWORD, signInToken } from './sessions.js';
import type { SeedData } from './seed-data.js';
import { suspension } from './suspension-samples.js';
import { shop } from './shop-samples.js';
import { terms } from './terms-samples.js';
import { takedowns } from './takedown-samples.js';

type Samples = Plan['samples'];

const GOODS = randomBytes(100);
const ITEMS = [{ product_id: 300, name: 'Licence', quantity: 1 }];

const at = (...objects: { id: string }[]): Sample[] => objects.map(({ id }) => ({ path: { id } }));
const sending = (...bodies: unknown[]): Sample[] => bodies.map((body) => ({ body }));
const adding = (more: Sample, samples: Sample[]) => samples.map((one) => ({ ...one, ...more }));
const as = ({ token }: Api, samples: Sample[]) => adding({ token }, samples);
/** Each operation that is named gets those samples. */
const each = (names: string, samples: Sample[]): Samples =>
  Object.fromEntries(names.split(' ').map((name) => [name, samples]));

async function accounts(
  { merchant, other, sessionOf }: SeedData,
  gateway: TestGateway,
): Promise<Samples> {
  const newKey = () => merchant.ok('POST', '/v1/api-keys', {});
  const newcomer = await gateway.admin.ok('POST', '/v1/merchants', { name: 'Newcomer' });
  return {
    createMerchant: sending({ name: 'Shop' }),
    createApiKey: as(other, sending({})),
    rotateApiKey: adding({ body: {} }, at(await newKey())),
    revokeApiKey: at(await newKey()),
    issueApiKey: adding({ body: { mode: 'live' } }, at(other.account)),
    rotateWebhookSecret: sending({}),
    setSupport: adding({ token: other.account.live.api_key }, sending({ phone: '+66 2 123 4567' })),
    ...each('issueSignInLink getMerchant getMerchantBalance', at(other.account)),
    updateMerchant: adding({ body: { funds_held_by: 'operator' } }, at(newcomer)),
    getSession: [{ headers: await sessionOf(merchant) }],
    signOut: [{ headers: await sessionOf(other) }],
    signIn: sending({ login: merchant.account.id, password: PASSWORD }),
    setPassword: sending({ token: await signInToken(gateway, newcomer.id), password: PASSWORD }),
  };
}

async function services({ merchant }: SeedData): Promise<Samples> {
  const manifest = sampleManifest(merchant);
  const service = async (name: string, ...steps: string[]) => {
    const made = await merchant.ok('POST', '/v1/services', { ...manifest, name });
    for (const step of steps) await merchant.ok('PATCH', `/v1/services/${made.id}/${step}`);
    return at(made);
  };
  const serviceWithTrial = async () => {
    const subscription = manifest.pricing.subscription.map((plan) => ({ ...plan, trial_days: 7 }));
    const [sample] = await service('With a trial', 'activate');
    await merchant.ok('POST', '/v1/services', { id: sample!.path!.id, pricing: { subscription } });
    return [sample!];
  };
  const onSale = await service('On sale', 'activate');
  const [toChange] = await service('To change');
  const fulfillment = { type: 'dynamic', callback_url: manifest.endpoint, items: ITEMS };
  return {
    registerService: sending(
      manifest,
      { ...manifest, fulfillment },
      { id: toChange!.path!.id, description: 'Changed' },
    ),
    ...each('getService discoverService getPaymentLink', onSale),
    checkOut: adding({ body: {} }, onSale),
    buyThroughLink: [{}, { plan_id: 'plan_starter' }].flatMap((body) => adding({ body }, onSale)),
    requestTrial: adding(
      { body: { plan_id: 'plan_starter', payer: { email: 'buyer@example.com' } } },
      await serviceWithTrial(),
    ),
    deleteService: await service('To delete'),
    activateService: await service('To activate'),
    pauseService: await service('To pause', 'activate'),
    resumeService: await service('To resume', 'activate', 'pause'),
    deprecateService: await service('To deprecate', 'activate'),
  };
}

async function payments({ merchant, other, sale }: SeedData): Promise<Samples> {
  const pending = async () => at(await merchant.createPayment(), sale);
  const seen = [...(await pending()), ...adding({ token: sale.client_secret }, at(sale))];
  const refund = { payment_intent_id: sale.id, amount: { value: 1, currency: 'USD' } };
  const subscription = await newSubscriptionRequest(merchant);
  const subscribed = async () => {
    const made = await merchant.ok('POST', '/v1/subscriptions', subscription);
    await merchant.ok('POST', `/v1/sandbox/payment-intents/${made.first_payment.id}/pay`);
    const read = () => merchant.ok('GET', `/v1/subscriptions/${made.id}`);
    await expect.poll(read).toMatchObject({ status: 'active' });
    return made;
  };
  const running = at(await subscribed());
  const asSubscriber = async (more: Sample = {}) => {
    const { first_payment } = await subscribed();
    return adding(more, [
      ...at(first_payment),
      { path: { id: first_payment.id }, token: first_payment.client_secret },
    ]);
  };
  const wallet = { body: { channel: 'wechat' } };
  return {
    createPayment: sending(merchant.paymentRequest()),
    ...each('getPayment getCheckout', seen),
    choosePaymentChannel: adding(
      wallet,
      at(await merchant.createPayment({ channel: undefined }), sale),
    ),
    cancelPayment: await pending(),
    payAtCheckout: await pending(),
    sandboxPay: await pending(),
    sandboxFail: await pending(),
    sandboxOutage: as(other, [{ path: { channel: 'alipay' }, body: { seconds: 1 } }]),
    createRefund: sending(refund),
    getRefund: at(await merchant.ok('POST', '/v1/refunds', refund)),
    createSubscription: sending(subscription),
    ...each('getSubscription sandboxAdvance', at(await subscribed())),
    cancelSubscription: adding({ body: {} }, at(await subscribed())),
    ...each('resumeSubscription sandboxRemind', running),
    billSubscription: adding({ body: {} }, running),
    changeSubscriptionChannel: adding(wallet, running),
    billAtCheckout: await asSubscriber({ body: {} }),
    changeChannelAtCheckout: await asSubscriber(wallet),
    cancelAtCheckout: await asSubscriber(),
    resumeAtCheckout: await asSubscriber(),
  };
}

async function buyers({ merchant, other }: SeedData): Promise<Samples> {
  const email = 'buyer@example.com';
  await merchant.paidPayment({ payer: { email } });
  return {
    getSeller: at({ id: merchant.serviceId }),
    findPurchases: sending({ service_id: merchant.serviceId, email }),
    openPurchases: sending({ token: await findPurchases(merchant, email) }),
    exportBuyer: sending({ email }),
    eraseBuyer: as(other, sending({ email })),
    getErasure: at(await merchant.ok('POST', '/v1/buyers/erase', { payer_id: 'gone' })),
  };
}

async function channels(seeded: SeedData): Promise<Samples> {
  const { live, livePayment, leaving, other, notice } = seeded;
  const { merchant, account, credentials } = live;
  const refund = await merchant.ok('POST', '/v1/refunds', { payment_intent_id: livePayment.id });
  const read = () => merchant.ok('GET', `/v1/refunds/${refund.id}`);
  await expect.poll(read).toMatchObject({ status: 'requires_action' });
  const path = { merchant_id: merchant.account.id, channel: 'promptpay' };
  const ours = JSON.parse(notice.body);
  const anothers = { ...ours, billPaymentRef1: 'INVOICE1' };
  return {
    connectChannel: adding(
      { token: other.account.live.api_key },
      sending({ channel: 'promptpay', credentials }),
    ),
    ...each('listChannels getChannelHealth', [{ token: merchant.token }, {}]),
    getChannel: as(merchant, at(account)),
    updateChannel: as(merchant, adding({ body: {} }, at(account))),
    removeChannel: as(leaving.merchant, at(leaving.account)),
    takeNotice: adding({ path }, sending(anothers, ours)),
    recordRefund: as(merchant, adding({ body: {} }, at(refund))),
    fetchBill: [merchant.token, undefined].map((token) => ({
      token,
      body: { channel: 'promptpay', date: '2026-05-27' },
    })),
  };
}

async function deliveries({ merchant }: SeedData, gateway: TestGateway): Promise<Samples> {
  const payment = await merchant.paidPayment();
  const payment_intent_id = payment.id;
  const plain = await merchant.deliveryRequest(GOODS, { payment_intent_id });
  const encrypted = { ...plain, ...new Recipient().fields() };
  const callback = { ...plain, type: 'callback', callback_url: merchant.receiver.url };
  const dynamic = {
    ...callback,
    type: 'dynamic',
    goods: { type: 'key', ttl_seconds: 600 },
    items: ITEMS,
  };
  const made = async (request: object, status = 'ready') =>
    merchant.waitForStatus((await merchant.ok('POST', '/v1/deliveries', request)).id, status);
  const [ready, sealed, taken, linked, toRevoke, toReissue, failed] = await Promise.all([
    made(plain),
    made(encrypted),
    made(plain),
    made({ ...plain, goods: { ...plain.goods, max_downloads: 100 } }),
    made(plain),
    made(plain),
    made(dynamic, 'failed'),
  ]);
  await download(taken.access.url);
  await merchant.waitForStatus(taken.id, 'delivered');
  const links = [linked, taken].map(({ id, access }) => ({
    path: { id },
    query: Object.fromEntries(new URL(access.url).searchParams),
  }));
  const report = digitalReport(payment.id);
  await sendReport(gateway, merchant.token, multipart(report, new File([GOODS], 'proof.png')));
  const reports = await merchant.ok('GET', `/v1/payment-intents/${payment.id}/confirmations`);
  const orPayer = (samples: Sample[]) => [
    ...samples,
    ...adding({ token: payment.client_secret }, samples),
  ];
  const { edition } = await completedEdition(gateway, merchant);
  const all = at(taken, ready, sealed, failed);
  return {
    uploadGoods: [{ body: 'goods' }, { body: 'goods', query: { checksum: sha256('goods') } }],
    getGoods: [{ path: { checksum: sha256(GOODS) } }],
    deleteGoods: [{ path: { checksum: (await merchant.upload(randomBytes(10))).checksum } }],
    createDelivery: sending(plain, encrypted, callback, dynamic),
    ...each('getDelivery listAccessLogs listDeliveryEvents getDeliveryEvidence', all),
    getDeliveryAccess: orPayer(at(ready, sealed, failed, taken)),
    confirmDelivery: orPayer(all),
    listPaymentDeliveries: orPayer(at(payment)),
    revokeDelivery: adding({ body: {} }, at(toRevoke)),
    reissueDelivery: orPayer(adding({ body: {} }, at(toReissue))),
    retryDelivery: adding({ body: {} }, at(failed, ready)),
    download: [...links, { ...links[0], headers: { range: 'bytes=1-9' } }],
    ...each('showDelivery getLinkStatus', links),
    createEdition: sending({ service_id: edition.service_id, note: 'Corrected' }),
    ...each('getEdition cancelEdition', at(edition)),
    setStock: sending({ product_id: 1, quantity: 1 }),
    reportDelivery: sending(report),
    listConfirmations: at(payment),
    downloadAttachment: [
      { path: { id: payment.id, attachment_id: reports.data[0].attachments[0].id } },
    ],
  };
}

async function webhooks({
  merchant,
  endpoints: [kept, deleted, paused],
  failingEndpoint,
  event,
  sale,
}: SeedData): Promise<Samples> {
  const { id } = await merchant.paidPayment();
  const logs = `/v1/webhooks/logs?endpoint_id=${failingEndpoint.id}&object_id=${id}`;
  await expect.poll(async () => (await merchant.ok('GET', logs)).data).toHaveLength(1);
  const path = { event_id: event.id };
  return {
    createWebhookEndpoint: sending({ url: merchant.receiver.url, enabled_events: ['*'] }),
    getWebhookEndpoint: at(kept),
    ...each('updateWebhookEndpoint rotateWebhookEndpointSecret', adding({ body: {} }, at(kept))),
    testWebhookEndpoint: adding({ body: {} }, at(kept)),
    retryWebhookEndpoint: adding({ body: {} }, at(failingEndpoint)),
    ...each('pauseWebhookEndpoint resumeWebhookEndpoint', at(paused)),
    deleteWebhookEndpoint: at(deleted),
    replayWebhooks: sending({ since: sale.created_at }),
    replayWebhook: adding({ path }, sending({}, { endpoint_id: kept.id })),
    getWebhookEvent: [{ path }],
  };
}

async function mail({ merchant }: SeedData): Promise<Samples> {
  const receipt = at(await newMail(merchant));
  return { getMail: receipt, resendMail: adding({ body: {} }, receipt) };
}

async function books({ merchant, other, live, sale, withdrawal }: SeedData): Promise<Samples> {
  const date = sale.succeeded_at.slice(0, 10);
  const file = `time,ref1,ref2,amount\n${date} 12:00:00,INVOICE1,,6.90\n`;
  const bill = await merchant.ok('POST', '/v1/reconciliation/bills?channel=promptpay', file);
  const billed = 'getBill matchBill listBillDiscrepancies exportBillDiscrepancies';
  return {
    getDailyReport: [{ query: { date } }],
    ...each('exportReport getReportSummary', [{ query: { start: date, end: date } }]),
    updateSettlementPreferences: as(other, sending({ auto_withdrawal: false })),
    getWithdrawal: at(withdrawal),
    listAllWithdrawals: [{ query: { mode: 'test' } }],
    payWithdrawal: adding({ body: {} }, at(withdrawal)),
    recordRemittance: adding(
      { body: { amount: { value: 1, currency: 'THB' }, reference: 'Invoice 1' } },
      at(live.merchant.account),
    ),
    setFxRates: sending({ base: 'USD', rates: { CNY: '7.06' } }),
    uploadBill: as(other, [{ query: { channel: 'promptpay' }, body: file }]),
    ...each(billed, at(bill)),
  };
}

/** Makes the objects that the operations act on. One that spoils its object has one to itself. */
export async function planFor(seeded: SeedData, gateway: TestGateway): Promise<Plan> {
  const { merchant } = seeded;
  const keys = (await merchant.ok('GET', '/v1/api-keys')).data;
  await gateway.admin.ok('POST', '/v1/admin/checkpoints');
  const areas = [
    accounts,
    operators,
    members,
    services,
    payments,
    coupons,
    shop,
    terms,
    takedowns,
    buyers,
    channels,
    deliveries,
    licenses,
    keyPools,
    webhooks,
    problems,
    mail,
    books,
    suspension,
  ];
  const samples: Samples = Object.assign(
    {},
    ...(await Promise.all(areas.map((area) => area(seeded, gateway)))),
  );
  const onSale = samples.getService![0]!.path!.id;
  return {
    key: merchant.token!,
    adminToken: ADMIN_TOKEN,
    protectedIds: [merchant.serviceId, onSale, ...keys.map(({ id }: any) => id)],
    samples,
  };
}
