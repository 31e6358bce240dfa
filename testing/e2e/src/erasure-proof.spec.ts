import { randomBytes } from 'node:crypto';
import { expect, it } from 'vitest';
import { DAY_MS, timestamp } from '#libs/kernel';
import { putOnSale } from './harness/buyer.js';
import { digitalReport, multipart, sendReport } from './harness/confirmations.js';
import {
  bearer,
  download,
  runItpay,
  sha256,
  type TestMerchant,
  useGateway,
} from './harness/index.js';
import { LICENCE, licenceSeller, settled } from './harness/licence-seller.js';
import { routesOf, withId } from './harness/routes.js';
import { scenario } from './harness/scenario.js';
import { encodings, hashes, openAll, type Places, tracesIn } from './harness/traces.js';

const [OLD_KEY, NEW_KEY] = ['ab'.repeat(32), 'cd'.repeat(32)];
const ROTATED = { ITPAY_MASTER_KEY: `${NEW_KEY},${OLD_KEY}` };
const gateway = useGateway({ ITPAY_MASTER_KEY: OLD_KEY, ITPAY_TRUSTED_PROXIES: '127.0.0.1/32' });
const { installation } = gateway;

/** Each value of a buyer has their name in it, so one search finds any of them. */
function person(name: string, ip: string) {
  const payer = {
    email: `${name}@Buyer.example`,
    human_id: `user-${name}`,
    agent_id: `bot-${name}`,
  };
  const headers = { 'user-agent': `${name}Phone/1`, 'x-forwarded-for': ip };
  return {
    name,
    ip,
    payer,
    headers,
    metadata: { note: `For ${name}`, lines: [{ to: `${name} 2` }] },
  };
}
type Person = ReturnType<typeof person>;
type Seller = Awaited<ReturnType<typeof licenceSeller>>;

const ERASED = person('Zanthevora', '203.0.113.177');
const KEPT = person('Quillombert', '203.0.113.188');
/** In a payment's description, which is stored in clear. */
const PLANTED = 'Wrenfolkery';
const tracesOf = ({ name, ip, payer }: Person) => [
  ...[name, ip].flatMap(encodings),
  ...Object.values(payer).flatMap(hashes),
];

async function itpay(...args: string[]) {
  const settings = { ...(await installation.settings()), ...ROTATED };
  const { status, stdout, stderr } = await runItpay(args, settings);
  expect(status, stdout + stderr).toBe(0);
  return stdout;
}

/** Its handler refuses a second item, and its endpoint answers each webhook, by quoting the call. */
async function openShop() {
  const seller = await licenceSeller(gateway, (body) =>
    body.item.product_id === LICENCE.product_id ? [200, 'KEY-1'] : [400, JSON.stringify(body.item)],
  );
  const { merchant } = seller;
  merchant.receiver.answer = ({ event }, response) =>
    response.end(JSON.stringify([event.data.payer, event.data.metadata, event]));
  await merchant.offerPlan();
  await putOnSale(merchant, {
    payment_methods: { one_time: true, subscription: true },
    pricing: {
      ...(await merchant.ok('GET', `/v1/services/${merchant.serviceId}`)).pricing,
      one_time: [{ amount: 699, currency: 'CNY' }],
    },
  });
  return { ...seller, cursor: (await merchant.ok('GET', '/v1/events')).cursor as string };
}

async function doEverything({ merchant, block }: Seller, buyer: Person) {
  const { name, payer, metadata, headers } = buyer;
  const { serviceId: service_id, receiver } = merchant;
  const pay = (id: string) => merchant.ok('POST', `/v1/sandbox/payment-intents/${id}/pay`);

  const order = merchant.paymentRequest({ payer, metadata });
  const key = { 'idempotency-key': `order-${name}` };
  const payment = await pay((await merchant.ok('POST', '/v1/payment-intents', order, key)).id);
  const ofPayment = { payment_intent_id: payment.id, metadata };
  const file = await merchant.readyDelivery(randomBytes(100), ofPayment);
  await download(file.access.url, { headers });
  const { receipt } = await merchant.waitForStatus(file.id, 'delivered');
  const accessLog = () => merchant.ok('GET', `/v1/deliveries/${file.id}/access-logs`);
  await expect.poll(accessLog).toMatchObject({ data: [{ ip_address: buyer.ip }] });
  await merchant.ok('POST', `/v1/deliveries/${file.id}/reissue`, {});

  const custom_fields = { licensee: `${name} Ltd` };
  const items = [LICENCE, { ...LICENCE, product_id: 1 }].map((one) => ({ ...one, custom_fields }));
  const keys = await merchant.ok('POST', '/v1/deliveries', { ...ofPayment, ...block(items) });
  expect((await settled(merchant, keys.id)).items[1].response_body).toContain(name);

  const report = digitalReport(payment.id, { 'shipping_address[street]': `${name} Road 1` });
  const photo = new File([`Signed by ${name}`], `${name}.png`);
  expect((await sendReport(gateway, merchant.token, multipart(report, photo))).status).toBe(200);

  const plan = { service_id, plan_id: 'starter', channel: 'alipay', payer, metadata };
  const subscription = await merchant.ok('POST', '/v1/subscriptions', plan);
  await pay(subscription.first_payment.id);
  await receiver.waitFor('subscription.activated', subscription.id);

  const { anonymous } = gateway;
  const byLink = await anonymous.ok(
    'POST',
    `/v1/payment-links/${service_id}/payments`,
    { payer: { email: payer.email } },
    headers,
  );
  await pay(byLink.id);
  const refund = await merchant.ok('POST', '/v1/refunds', { payment_intent_id: byLink.id });
  await receiver.waitFor('refund.succeeded', refund.id);
  await anonymous.ok('POST', '/v1/purchases/find', { service_id, email: payer.email }, headers);
  await expect
    .poll(async () => {
      const { data } = await merchant.ok('GET', '/v1/sandbox/mail?limit=100');
      return data.filter(({ to }: any) => to === payer.email).map(({ kind }: any) => kind);
    })
    .toEqual(expect.arrayContaining(['receipt', 'reissue', 'refund', 'purchases']));
  return { payment, file, receipt, keys, subscription, accessLog };
}

/** The reply of every GET route of the API, for every object that its list has. */
async function everyReply(merchant: TestMerchant, cursor: string) {
  const [start, end] = [-DAY_MS, DAY_MS].map((ms) => timestamp(Date.now() + ms).slice(0, 10));
  const values = { limit: '100', start, end, after: cursor, wait: '0', columns: 'extended' };
  const routes = (await routesOf(gateway)).filter(({ method }) => method === 'GET');
  const replies = new Map<string, string>();
  const get = async (path: string, { parameters = [] }: any) => {
    const query = Object.entries(values).filter(([name]) =>
      parameters.some((one: any) => one.name === name),
    );
    const url = `${gateway.url}${path}?${new URLSearchParams(query as string[][])}`;
    const response = await fetch(url, { headers: bearer(merchant.token!) });
    expect(response.status, path).toBeLessThan(500);
    replies.set(path, await response.text());
  };
  for (const { path, operation } of routes) if (!path.includes('{')) await get(path, operation);
  for (const { path, operation } of routes.filter((route) => route.path.includes('{'))) {
    const parent = path.split('/{')[0]!;
    const isEvent = parent === '/v1/webhooks';
    const { data = [] } = JSON.parse(replies.get(isEvent ? `${parent}/logs` : parent) ?? '{}');
    for (const row of data) await get(withId(path, isEvent ? row.event_id : row.id), operation);
  }
  return Object.fromEntries([...replies].map(([path, text]) => [`GET ${path}`, Buffer.from(text)]));
}

const amountsOf = async (merchant: TestMerchant) =>
  (await merchant.ok('GET', '/v1/payment-intents?limit=100')).data.map(
    ({ id, status, amount, amount_refunded }: any) => ({ id, status, amount, amount_refunded }),
  );
const search = async (merchant: TestMerchant, q: string) =>
  (await merchant.ok('GET', `/v1/payment-intents?${new URLSearchParams({ q })}`)).data;
const openedByMasterKeys = () => openAll(installation, [OLD_KEY, NEW_KEY]);

/** The master key is rotated half way, so the buyer has a key from before that and one from after. */
const erasure = scenario(async () => {
  const seller = await openShop();
  const { merchant, cursor } = seller;
  const [erased, kept] = await Promise.all([
    doEverything(seller, ERASED),
    doEverything(seller, KEPT),
  ]);
  await merchant.paidPayment({ description: PLANTED });
  await gateway.stop();
  await gateway.start({ env: ROTATED });
  await merchant.paidPayment({ payer: ERASED.payer });

  const { email } = ERASED.payer;
  const before = {
    byAddress: await search(merchant, email),
    byMetadata: await search(merchant, ERASED.metadata.note),
    exported: await merchant.ok('POST', '/v1/buyers/export', { email }),
    replayed: await itpay('audit', 'replay', erased.keys.id),
    amounts: await amountsOf(merchant),
    opened: await openedByMasterKeys(),
    blobs: await Promise.all(
      (await installation.blobs()).map(async ({ key, read }) => ({ key, bytes: await read() })),
    ),
  };
  const { id } = await merchant.ok('POST', '/v1/buyers/erase', { email });
  await merchant.receiver.waitFor('buyer.erased', id);
  // The delivery service follows the erasure by itself: three deliveries, and their access logs.
  const marked = async () =>
    (await installation.events()).filter(({ type }) => type === 'RecipientErased');
  await expect.poll(marked).toHaveLength(3);
  const names = async () => (await installation.blobs()).map(({ key }) => key).join();
  await expect.poll(names).not.toContain(erased.file.id);

  const replies = await everyReply(merchant, cursor);
  const stores = await installation.rawStorage();
  const places: Places = {
    ...replies,
    ...stores,
    'audit export': Buffer.from(await itpay('audit', 'export')),
    'audit replay': Buffer.from(await itpay('audit', 'replay', erased.keys.id)),
    log: Buffer.from(gateway.log()),
  };
  return { merchant, erased, kept, before, stores, places };
});

it('finds and shows the buyer until then, also after a rotation of the master key', async () => {
  const { before } = await erasure();
  expect(before.byAddress.map(({ payer }: any) => payer.email)).toEqual(
    Array(4).fill(ERASED.payer.email),
  );
  expect(before.byMetadata).toHaveLength(2);
  expect(before.exported.payments).toHaveLength(4);
  expect(before.replayed).toMatch(/event: [^\n]*"customFields":\{"licensee":"Zanthevora Ltd"\}/);
  expect(before.replayed).toContain('* metadata: {"');
  expect(before.replayed).not.toContain('b1.');
});

it('leaves no trace in storage, an export, the log or any reply', async () => {
  const { places } = await erasure();
  expect(tracesIn(places, tracesOf(ERASED))).toEqual({});
});

it('would find a trace in each of those', async () => {
  const { places, stores, erased, kept } = await erasure();
  const placesWith = (text: string, among = places) =>
    Object.keys(tracesIn(among, encodings(text)));
  // Attachments are the one thing of a buyer that the blob store has in clear.
  expect([...placesWith(PLANTED, stores), ...placesWith(`Signed by ${KEPT.name}`, stores)]).toEqual(
    expect.arrayContaining(Object.keys(stores)),
  );
  expect(placesWith(PLANTED)).toContain('audit export');
  expect(placesWith(erased.keys.id)).toEqual(expect.arrayContaining(['log', 'audit replay']));
  const [{ event }] = (await erasure()).merchant.receiver.about(kept.payment.id);
  const paths = [
    ...['events', 'sandbox/mail', 'reconciliation/export', `webhooks/${event.id}`],
    ...['evidence', 'access-logs'].map((part) => `deliveries/${kept.file.id}/${part}`),
    `payment-intents/${kept.payment.id}/confirmations`,
    `subscriptions/${kept.subscription.id}`,
  ];
  expect(placesWith(KEPT.name)).toEqual(
    expect.arrayContaining(paths.map((path) => `GET /v1/${path}`)),
  );

  const { email } = ERASED.payer;
  const disguises = ['', 'a', 'ab'].flatMap((prefix) =>
    (['base64', 'base64url', 'hex'] as const).map((form) =>
      Buffer.from(prefix + email).toString(form),
    ),
  );
  for (const text of [...disguises, email.toUpperCase(), sha256(email.toLowerCase())]) {
    expect(tracesIn({ text: Buffer.from(text) }, tracesOf(ERASED)), text).not.toEqual({});
  }
});

it("destroys the buyer's keys, so that the master keys open nothing about them", async () => {
  const { before, places } = await erasure();
  const after = await openedByMasterKeys();
  const about = (buyer: Person, { text }: typeof after) => tracesIn({ text }, tracesOf(buyer));
  expect(about(ERASED, before.opened)).not.toEqual({});
  expect(about(ERASED, after)).toEqual({});
  expect(about(KEPT, after)).not.toEqual({});

  const wrapped = before.blobs.filter(({ key }) => /^buyers\/.*\/keys\//.test(key));
  const left = wrapped.map(({ bytes }) =>
    Object.keys(tracesIn(places, [String(bytes).slice(0, 100)])),
  );
  expect(left.map((found) => found.length).sort()).toEqual([0, 0, 1]);
  const unwrapped = before.opened.buyerKeys.flatMap((key) =>
    (['latin1', 'hex', 'base64url', 'base64'] as const).map((form) => key.toString(form)),
  );
  expect(tracesIn(places, unwrapped)).toEqual({});
});

it('keeps amounts, receipts, the other buyer and the audit whole, also through a rebuild', async () => {
  const { merchant, erased, kept, before, places } = await erasure();
  const expectWhole = async () => {
    await expect.poll(() => amountsOf(merchant)).toEqual(before.amounts);
    expect((await merchant.delivery(erased.file.id)).receipt).toEqual(erased.receipt);
    expect(await search(merchant, ERASED.payer.email)).toEqual([]);
    expect(await search(merchant, ERASED.metadata.note)).toEqual([]);
    const { payer, metadata, headers } = KEPT;
    expect(await search(merchant, payer.human_id)).toMatchObject([
      { payer, metadata },
      { payer, metadata },
    ]);
    expect((await kept.accessLog()).data).toMatchObject([{ user_agent: headers['user-agent'] }]);
    expect(JSON.parse(await itpay('audit', 'verify', '--json'))).toMatchObject({
      ok: true,
      buyer_keys: 3,
    });
  };
  expect(String(places['audit replay'])).toContain('were erased');
  await expectWhole();
  await gateway.stop();
  await itpay('projections', 'rebuild');
  await gateway.start({ env: ROTATED });
  await expectWhole();
});
