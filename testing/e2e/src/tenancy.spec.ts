import { randomBytes, randomUUID } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import {
  ADMIN_TOKEN,
  Api,
  outcome,
  type Reply,
  sha256,
  TestMerchant,
  useGateway,
} from './harness/index.js';
import { newImage } from './harness/images.js';
import { newLicense } from './harness/licenses.js';
import { TestPool } from './harness/key-pools.js';
import { useSimulators } from './harness/live-channels.js';
import { expectRefused, type Refused } from './harness/refusals.js';
import { routesOf, withId } from './harness/routes.js';
import {
  CREATIONS,
  newCoupon,
  newEditionRequest,
  newEndpoint,
  newMail,
  newSubscriptionRequest,
  sampleManifest,
  sentEventId,
} from './harness/samples.js';

const DELIVERIES_PER_MINUTE = 10;
const { simulators, env } = await useSimulators();
const gateway = useGateway({ ...env, ITPAY_DELIVERIES_PER_MINUTE: String(DELIVERIES_PER_MINUTE) });
const CREATING_PATHS = Object.keys(CREATIONS).sort();

const keyed = (key: string) => ({ 'idempotency-key': key });
const isReplay = ({ headers }: Reply) => headers.get('idempotent-replayed') === 'true';
const times = <Result>(count: number, work: () => Promise<Result>) =>
  Promise.all(Array.from({ length: count }, work));
/** These objects need more setup, so the tests of channels and of the books cover them. */
const NO_OWNER_HERE = /\/(channels|statements|withdrawals)\//;
const OF_BOTH_MODES = '/v1/members';
const refundOf = async (merchant: TestMerchant) =>
  merchant.ok('POST', '/v1/refunds', { payment_intent_id: (await merchant.paidPayment()).id });
const billOf = (merchant: TestMerchant) =>
  merchant.ok(
    'POST',
    '/v1/reconciliation/bills?channel=promptpay&date=2026-05-27',
    'time,ref1,ref2,amount',
  );
const editionOf = async (merchant: TestMerchant) =>
  merchant.ok('POST', '/v1/editions', await newEditionRequest(merchant));
const erasureOf = (merchant: TestMerchant) =>
  merchant.ok('POST', '/v1/buyers/erase', { email: 'gone@example.com' });
const liveModeOf = ({ account, receiver }: TestMerchant) =>
  TestMerchant.open(gateway, account, 'live', receiver);

describe.each([
  ['another merchant', () => gateway.merchant()],
  ["the merchant's live mode", liveModeOf],
])('%s', (_, outsiderTo) => {
  it('finds nothing on any route that takes an id, and changes nothing', async () => {
    const owner = await gateway.merchant();
    const outsider = await outsiderTo(owner);
    const ids: Record<string, string> = {
      services: (await owner.ok('POST', '/v1/services', sampleManifest(owner))).id,
      'payment-intents': (await owner.createPayment()).id,
      deliveries: (await owner.readyDelivery()).id,
      goods: (await owner.upload(Buffer.from('A file'))).checksum,
      images: (await newImage(owner)).id,
      coupons: (await newCoupon(owner)).id,
      'key-pools': (await TestPool.create(owner, ['KEY-1'])).id,
      bills: (await billOf(owner)).id,
      refunds: (await refundOf(owner)).id,
      subscriptions: (
        await owner.ok('POST', '/v1/subscriptions', await newSubscriptionRequest(owner))
      ).id,
      'webhook-endpoints': (await newEndpoint(owner)).id,
      editions: (await editionOf(owner)).id,
      licenses: (await newLicense(owner)).id,
      erasures: (await erasureOf(owner)).id,
      mail: (await newMail(owner)).id,
      webhooks: await sentEventId(owner),
      members: (await owner.ok('GET', '/v1/members')).data[0].id,
      'api-keys': (await owner.ok('GET', '/v1/api-keys')).data[0].id,
    };
    const isLive = outsider.token === owner.account.live.api_key;
    const routes = (await routesOf(gateway)).filter(
      ({ credential, path }) =>
        credential === 'merchant' &&
        path.includes('{') &&
        !NO_OWNER_HERE.test(path) &&
        !(isLive && path.startsWith(OF_BOTH_MODES)),
    );
    expect(routes.length).toBeGreaterThanOrEqual(10);
    const cases = routes.map(({ method, path }): Refused => {
      const id = ids[/([^/]+)\/\{/.exec(path)![1]!];
      expect(id, `an object of the owner's for ${path}`).toBeDefined();
      const ofKey = /keys\/(find|void|replace)$/.test(path) ? { key: 'KEY-1' } : undefined;
      const isBarred = isLive && path.startsWith('/v1/sandbox/');
      return [
        outsider.call(
          method,
          withId(path, id!),
          path.endsWith('/channel') ? { channel: 'wechat' } : ofKey,
        ),
        isBarred ? '403 test_mode_only' : '404 not_found',
      ];
    });
    await expectRefused(gateway, ...cases);
  });

  it('has only its own in every list', async () => {
    const owner = await gateway.merchant();
    const outsider = await outsiderTo(owner);
    await owner.ok('PUT', '/v1/stock', { product_id: 1, quantity: 1 });
    await Promise.all([billOf(owner), newEndpoint(owner), refundOf(owner), sentEventId(owner)]);
    await newCoupon(owner);
    await Promise.all([editionOf(owner), erasureOf(owner), newMail(owner)]);
    await newLicense(owner);
    await owner.ok('POST', '/v1/subscriptions', await newSubscriptionRequest(owner));
    await newImage(owner);
    await TestPool.create(owner);
    const { payment_intent_id } = await owner.readyDelivery();
    const lists = (await routesOf(gateway))
      .filter(({ credential, path }) => credential === 'merchant' && !path.includes('{'))
      .filter(({ operation }) =>
        JSON.stringify(operation.responses[200] ?? '').includes('ListView'),
      )
      .map(({ path }) => path);
    expect(lists.length).toBeGreaterThanOrEqual(9);
    const ownByPath: Record<string, object[]> = {
      '/v1/services': [{ id: outsider.serviceId }],
      '/v1/activity': [
        { action: 'service.activated', object: { id: outsider.serviceId } },
        { action: 'service.created', object: { id: outsider.serviceId } },
        { action: 'api_key.created', object: { name: `…${outsider.token!.slice(-4)}` } },
        { action: 'merchant.created', object: { id: outsider.account.id } },
      ],
      '/v1/members': [{ role: 'owner', created_at: outsider.account.created_at }],
      '/v1/api-keys': [{ hint: outsider.token!.slice(-4) }],
    };
    const filtered = ['status=ready', `payment_intent_id=${payment_intent_id}`];
    for (const path of [...lists, ...filtered.map((query) => `/v1/deliveries?${query}`)]) {
      if (!/dropped|withdrawals|channels/.test(path)) {
        expect((await owner.ok('GET', path)).data, path).not.toEqual([]);
      }
      if (path.startsWith('/v1/sandbox/') && outsider.token === owner.account.live.api_key) {
        await expectRefused(gateway, [outsider.call('GET', path), '403 test_mode_only']);
        continue;
      }
      const { data, pagination } = await outsider.ok('GET', path);
      const own = ownByPath[path] ?? [];
      expect({ data, total: pagination.total }, path).toMatchObject({
        data: own,
        total: own.length,
      });
    }
  });

  it("cannot build on the owner's service or payment", async () => {
    const owner = await gateway.merchant();
    const outsider = await outsiderTo(owner);
    const { id: payment_intent_id } = await owner.paidPayment();
    const delivery = await outsider.deliveryRequest(undefined, { payment_intent_id });
    await expectRefused(
      gateway,
      [
        outsider.call('POST', '/v1/payment-intents', owner.paymentRequest()),
        '404 service_not_found',
      ],
      [outsider.call('POST', '/v1/deliveries', delivery), '400 invalid_payment_intent'],
    );
    const { body } = await outsider.call('POST', '/v1/deliveries', delivery);
    expect(body.error.details).not.toHaveProperty('current_status');
  });

  it('shares no upload, even with one who knows its checksum', async () => {
    const merchant = await gateway.merchant();
    const file = randomBytes(100);
    await (await outsiderTo(merchant)).upload(file, 'theirs.pdf');
    const request = await merchant.deliveryRequest(undefined, {
      goods: { checksum: sha256(file) },
    });
    await expectRefused(gateway, [
      merchant.call('POST', '/v1/deliveries', request),
      '400 invalid_goods',
    ]);
    await merchant.upload(file);
    expect((await merchant.ok('POST', '/v1/deliveries', request)).goods.filename).toBeUndefined();
  });

  it('shares no idempotency key, service name or secret', async () => {
    const owner = await gateway.merchant();
    const outsider = await outsiderTo(owner);
    const register = (api: Api) =>
      api.call('POST', '/v1/services', sampleManifest(owner), keyed('k'));
    const [first, second] = [await register(owner), await register(outsider)];
    expect([outcome(second), isReplay(second)]).toEqual(['201', false]);
    expect(second.body.id).not.toBe(first.body.id);
    const secrets = [owner, outsider].flatMap(({ secrets }) => Object.values(secrets));
    expect(new Set(secrets).size).toBe(6);
  });
});

describe('credentials', () => {
  it('must be whole, issued here, and of the kind that the route takes', async () => {
    const key = (await gateway.merchant()).token!;
    const forged = [
      key.slice(0, -1) + (key.endsWith('0') ? '1' : '0'),
      key.replace('sk_test_', 'sk_liv_'),
    ];
    const tokens = ['', 'sk_test_', key.slice(0, -1), ADMIN_TOKEN.slice(0, -1), ...forged];
    // Paymentwall's route has another header and error shape, which the confirmations' tests have.
    const routes = (await routesOf(gateway)).filter(
      ({ credential }) => credential && credential !== 'paymentwall',
    );
    expect(routes.length).toBeGreaterThanOrEqual(17);
    const replies = [];
    for (const { method, path, credential } of routes) {
      const [right, other] = credential === 'admin' ? [ADMIN_TOKEN, key] : [key, ADMIN_TOKEN];
      const wrong = [
        right,
        `Basic ${right}`,
        ...[other, ...tokens].map((token) => `Bearer ${token}`),
      ];
      for (const headers of [{}, ...wrong.map((authorization) => ({ authorization }))]) {
        replies.push(await gateway.anonymous.call(method, withId(path, 'a'), undefined, headers));
      }
    }
    await expectRefused(
      gateway,
      ...replies.map((reply): Refused => [Promise.resolve(reply), '401 auth_invalid']),
    );
    expect(replies.filter(({ headers }) => !headers.has('www-authenticate'))).toEqual([]);
  });
});

describe('an idempotency key', () => {
  async function creation(path: string) {
    const merchant = await gateway.merchant();
    const made = await CREATIONS[path]!(merchant, simulators.promptpay);
    const { id = '', otherId = id, bodies, isLive } = made;
    const [body, otherBody] = bodies;
    const own = isLive ? new Api(gateway, merchant.account.live.api_key) : merchant;
    const api = /\/(merchants|admin)/.test(path) ? gateway.admin : own;
    const key = randomUUID();
    const send = (sent = body, headers: Record<string, string> = keyed(key)) =>
      api.call('POST', withId(path, id), sent, headers);
    const sendOther = () => api.call('POST', withId(path, otherId), otherBody, keyed(key));
    return { merchant, body, key, send, sendOther };
  }

  it('is tested on every route that creates something', async () => {
    const creating = (await routesOf(gateway)).filter(({ operation }) => operation.responses[201]);
    expect(creating.map(({ path }) => path).sort()).toEqual(CREATING_PATHS);
  });

  it.each(CREATING_PATHS)(
    'makes one object of 20 concurrent requests to %s, and refuses a different one',
    async (path) => {
      const { send, sendOther, key } = await creation(path);
      const replies = await times(20, () => send());
      const first = replies[0]!.body;
      expect(replies.map(outcome)).toEqual(replies.map(() => '201'));
      expect(replies.map(({ body }) => body)).toEqual(replies.map(() => first));
      expect(replies.filter(isReplay)).toHaveLength(19);
      const requestIds = replies.map(({ headers }) => headers.get('x-itpay-request-id'));
      const isOwn = (stream: string) => stream === `call-${first.id}`;
      // A repeat on another replica may reserve the key, a name or an id, or pass a replay on to its calls.
      const writers = (await gateway.installation.events())
        .filter(
          ({ stream }) =>
            isOwn(stream) ||
            !/^(idempotency|servicename|couponcode|deliverylist|call)-/.test(stream),
        )
        .map(({ metadata }) => metadata.correlationId);
      expect(requestIds.filter((id) => writers.includes(id))).toHaveLength(1);

      const reuse = sendOther();
      await expectRefused(gateway, [reuse, '409 duplicate_idempotency']);
      const { idempotency_key, original_request } = (await reuse).body.error.details;
      expect(idempotency_key).toBe(key);
      expect(original_request).not.toEqual({});
      expect(first).toMatchObject(original_request);
      expect((await send()).body).toEqual(first);
    },
  );

  it('is the same in the header and in the body, but cannot be two things', async () => {
    const { send, body, key } = await creation('/v1/deliveries');
    const first = await send({ ...body, idempotency_key: key }, {});
    for (const repeat of [await send(), await send({ ...body, idempotency_key: key })]) {
      expect([isReplay(repeat), repeat.body]).toEqual([true, first.body]);
    }
    await expectRefused(gateway, [
      send({ ...body, idempotency_key: 'other' }),
      '400 invalid_request',
      'Idempotency-Key',
    ]);
  });

  it('disregards key order and white space', async () => {
    const { send, body } = await creation('/v1/payment-intents');
    const first = await send({ ...body, metadata: { a: 1, b: 2 } });
    const { service_id, channel, amount } = body;
    const reordered = {
      metadata: { b: 2, a: 1 },
      channel,
      amount: { currency: amount.currency, value: amount.value },
      service_id,
    };
    const repeat = await send(JSON.stringify(reordered, null, 4));
    expect([isReplay(repeat), repeat.body]).toEqual([true, first.body]);
  });

  it('is not used up by a mistake', async () => {
    const { send, body } = await creation('/v1/deliveries');
    await expectRefused(
      gateway,
      [send({ ...body, goods: {} }), '400 invalid_goods'],
      [send({ ...body, payment_intent_id: 'pi_none' }), '400 invalid_payment_intent'],
    );
    const reply = await send();
    expect([outcome(reply), isReplay(reply)]).toEqual(['201', false]);
  });

  it.each([
    ['/v1/deliveries', 'POST', '/v1/deliveries/{id}/revoke'],
    ['/v1/payment-intents', 'POST', '/v1/sandbox/payment-intents/{id}/pay'],
    ['/v1/services', 'PATCH', '/v1/services/{id}/activate'],
  ])('replays the first reply of %s after the object has changed', async (path, method, change) => {
    const { merchant, send } = await creation(path);
    const { body } = await send();
    expect((await merchant.ok(method, withId(change, body.id))).status).not.toBe(body.status);
    const repeat = await send();
    expect([repeat.status, repeat.body]).toEqual([201, body]);
  });
});

describe('a rate limit', () => {
  function expectAdmitted(count: number, replies: Reply[]) {
    const refused = replies.filter(({ status }) => status >= 300);
    expect(replies.length - refused.length).toBe(count);
    for (const reply of refused) {
      expect(outcome(reply)).toBe('429 rate_limit_exceeded');
      expect(reply.headers.get('retry-after')).toMatch(/^([1-9]|[1-5]\d|60)$/);
    }
  }

  it("counts one merchant's new deliveries, and neither replays nor mistakes", async () => {
    const merchant = await gateway.merchant();
    const request = await merchant.deliveryRequest();
    const create = (fields?: object) =>
      merchant.call('POST', '/v1/deliveries', { ...request, ...fields });
    const mistakes = await times(DELIVERIES_PER_MINUTE, () =>
      create({ payment_intent_id: 'pi_none' }),
    );
    expect(new Set(mistakes.map(outcome))).toEqual(new Set(['400 invalid_payment_intent']));
    await create({ idempotency_key: 'first' });
    expectAdmitted(15, await times(15, () => create({ idempotency_key: 'first' })));

    expectAdmitted(DELIVERIES_PER_MINUTE - 1, await times(15, () => create()));
    await expectRefused(gateway, [create({ idempotency_key: 'new' }), '429 rate_limit_exceeded']);
    expect(isReplay(await create({ idempotency_key: 'first' }))).toBe(true);
    const { pagination } = await merchant.ok('GET', '/v1/deliveries');
    expect(pagination.total).toBe(DELIVERIES_PER_MINUTE);
    expect((await (await gateway.merchant()).createDelivery()).status).toBe('pending');
  });

  it("counts ten requests for one delivery's access, and none of a outsider's", async () => {
    const [merchant, outsider] = [await gateway.merchant(), await gateway.merchant()];
    const [first, second] = [await merchant.readyDelivery(), await merchant.readyDelivery()];
    const access = (api: Api, { id }: any) => api.call('GET', `/v1/deliveries/${id}/access`);
    await times(12, () => access(outsider, first));
    expectAdmitted(10, await times(12, () => access(merchant, first)));
    expect(outcome(await access(merchant, second))).toBe('200');
  });
});
