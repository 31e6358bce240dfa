import { randomBytes, randomUUID } from 'node:crypto';
import { createLocalJWKSet, jwtVerify } from 'jose';
import { describe, expect, it } from 'vitest';
import { ItPay, verifyLicenseFile } from '#libs/sdk';
import { Api, outcome, runItpay, useGateway } from './harness/index.js';
import { keysOf, licensedService, newLicense } from './harness/licenses.js';
import { metricOf } from './harness/metrics.js';
import { scenario } from './harness/scenario.js';

const DAY_MS = 86_400_000;
const GUESSES_PER_MINUTE = 30;
const OLD_KEY = randomBytes(32).toString('hex');
const gateway = useGateway({ ITPAY_TRUSTED_PROXIES: '127.0.0.1/32', ITPAY_MASTER_KEY: OLD_KEY });

const use = (action: string, body: object, from?: string) =>
  gateway.anonymous.call(
    'POST',
    `/v1/licenses/${action}`,
    body,
    from ? { 'x-forwarded-for': from } : {},
  );
const validate = async (key: string, more = {}) => (await use('validate', { key, ...more })).body;
const tally = (replies: any[]) =>
  Object.fromEntries(
    [...Map.groupBy(replies, outcome)].map(([name, { length }]) => [name, length]),
  );
const eventsOf = async (id: string) =>
  (await gateway.installation.events()).filter(({ stream }) => stream === `license-${id}`);

describe('a sale', () => {
  it('makes a key for each unit, keeps them sealed, and shows the same ones in a reissue', async () => {
    const merchant = await gateway.merchant();
    const { keys, key, id, delivery, payment, service } = await newLicense(
      merchant,
      {},
      { quantity: 3 },
    );
    expect(new Set(keys).size).toBe(3);
    expect(await validate(` ${key.toLowerCase().replaceAll('-', '')} `)).toMatchObject({
      valid: true,
      license: {
        id,
        service_id: service.id,
        livemode: false,
        max_activations: null,
        expires_at: null,
      },
    });
    const { raw, event } = await merchant.receiver.waitFor('license.created', id);
    expect(event.data).toMatchObject({ payment_intent_id: payment.id, key_ending: key.slice(-4) });
    expect(raw + JSON.stringify(await gateway.installation.events())).not.toContain(key);

    await merchant.ok('POST', `/v1/deliveries/${delivery.id}/reissue`);
    const again = await keysOf(merchant, payment.id);
    expect([again.delivery.reissue_of, again.keys]).toEqual([delivery.id, keys]);
    expect((await validate(key)).valid).toBe(true);
    const totalOf = async (query: string) =>
      (await merchant.ok('GET', `/v1/licenses?${query}`)).pagination.total;
    const queries = [
      '',
      `service_id=${service.id}`,
      `payment_intent_id=${payment.id}`,
      `service_id=${merchant.serviceId}`,
    ];
    expect(await Promise.all(queries.map(totalOf))).toEqual([3, 3, 3, 0]);
  });

  it('is good for no other product, and is shown to no other merchant or lesser key', async () => {
    const [merchant, other] = [await gateway.merchant(), await gateway.merchant()];
    const { key, id, service } = await newLicense(merchant);
    const theirs = { service_id: other.serviceId };
    expect((await validate(key, { service_id: service.id })).valid).toBe(true);
    expect(await validate(key, theirs)).toEqual({ valid: false, reason: 'wrong_service' });
    expect(outcome(await use('activate', { key, ...theirs }))).toBe('409 invalid_state');
    expect(await validate('nonsense')).toEqual({ valid: false, reason: 'unknown_key' });
    expect(outcome(await use('activate', { key: 'nonsense' }))).toBe('404 not_found');
    expect(outcome(await other.call('POST', '/v1/licenses/find', { key }))).toBe('404 not_found');

    const reader = await merchant.ok('POST', '/v1/api-keys', { permissions: ['licenses:read'] });
    const read = (api: Api) => api.ok('GET', `/v1/licenses/${id}`);
    expect((await read(merchant)).license_key).toBe(key);
    expect(await read(new Api(gateway, reader.api_key))).not.toHaveProperty('license_key');
  });
});

describe('seats', () => {
  it('go to exactly as many of 40 racing machines as there are, and once to each', async () => {
    const merchant = await gateway.merchant();
    const { key, id } = await newLicense(merchant, { max_activations: 3 });
    const machines = Array.from({ length: 40 }, (_, at) => `pc-${at}`);
    const replies = await Promise.all(
      [...machines, ...machines].map((instance) => use('activate', { key, instance })),
    );
    expect(tally(replies)).toEqual({ '200': 6, '409 activation_limit': 74 });
    const { activations } = await merchant.ok('GET', `/v1/licenses/${id}`);
    expect(activations.map(({ instance }: any) => instance).sort()).toEqual(
      machines.filter((_, at) => replies[at]!.status === 200).sort(),
    );
    expect((await eventsOf(id)).filter(({ type }) => type === 'LicenseActivated')).toHaveLength(3);
  });

  it('are freed by the app or the merchant, and validation changes nothing', async () => {
    const merchant = await gateway.merchant();
    const { key, id } = await newLicense(merchant, { max_activations: 1 });
    const [desk, laptop] = [
      { key, instance: 'Desk' },
      { key, instance: 'Laptop' },
    ];
    await use('activate', desk);
    const before = await eventsOf(id);
    expect(await validate(key, desk)).toMatchObject({ valid: true, activated: true });
    expect(await validate(key, laptop)).toMatchObject({ valid: true, activated: false });
    expect(await eventsOf(id)).toEqual(before);

    expect(tally([await use('deactivate', desk), await use('deactivate', desk)])).toEqual({
      '200': 2,
    });
    const { event } = await merchant.receiver.waitFor('license.deactivated', id);
    expect(event.data).toMatchObject({ activation_count: 0, activation: { instance: 'Desk' } });
    expect(outcome(await use('activate', laptop))).toBe('200');
    const { activations } = await merchant.ok('PATCH', `/v1/licenses/${id}`, {
      max_activations: 2,
    });
    expect(outcome(await use('activate', desk))).toBe('200');
    await merchant.ok('DELETE', `/v1/licenses/${id}/activations/${activations[0].id}`);
    expect(await validate(key, laptop)).toMatchObject({
      activated: false,
      license: { activation_count: 1 },
    });
  });

  it("are in the buyer's export, and still work without their names after an erasure", async () => {
    const merchant = await gateway.merchant();
    const payer = { email: 'ann@example.com' };
    const { key, id } = await newLicense(merchant, { max_activations: 2 }, { payer });
    const old = { key, instance: "Ann's MacBook" };
    await use('activate', old);
    const { event } = await merchant.receiver.waitFor('license.activated', id);
    const exported = await merchant.ok('POST', '/v1/buyers/export', payer);
    expect(exported.payments[0].licenses).toMatchObject([
      { id, activations: [{ instance: old.instance }] },
    ]);
    expect(JSON.stringify([exported, await eventsOf(id)])).not.toContain(key);
    expect(JSON.stringify(await eventsOf(id))).not.toContain('MacBook');

    expect(await merchant.ok('POST', '/v1/buyers/erase', payer)).toMatchObject({
      status: 'completed',
    });
    expect(await validate(key, old)).toMatchObject({ valid: true, activated: true });
    await use('activate', { key, instance: "Ann's iMac" });
    expect(outcome(await use('activate', { key, instance: 'Third' }))).toBe('409 activation_limit');
    expect((await use('seats', { key })).body.activations).toMatchObject([
      { instance: null },
      { instance: null },
    ]);
    expect(JSON.stringify(await merchant.ok('GET', `/v1/webhooks/${event.id}`))).not.toContain(
      'MacBook',
    );
    expect((await use('deactivate', old)).body.license.activation_count).toBe(1);
  });
});

describe('a licence ends', () => {
  const refund = async (merchant: Api, request: object) => {
    const { id } = await merchant.ok('POST', '/v1/refunds', request);
    await expect
      .poll(() => merchant.ok('GET', `/v1/refunds/${id}`))
      .toMatchObject({ status: 'succeeded' });
  };

  it('with a full refund or one that names its delivery, and not with any other', async () => {
    const merchant = await gateway.merchant();
    const [whole, named] = [await newLicense(merchant), await newLicense(merchant)];
    const amount = { value: 100, currency: 'CNY' };
    await refund(merchant, { payment_intent_id: whole.payment.id, amount });
    expect((await validate(whole.key)).valid).toBe(true);
    await refund(merchant, { payment_intent_id: whole.payment.id });
    await refund(merchant, {
      payment_intent_id: named.payment.id,
      amount,
      revoke: { targets: [{ type: 'delivery', id: named.delivery.id }] },
    });
    for (const { key, id } of [whole, named]) {
      expect(await validate(key)).toMatchObject({ valid: false, reason: 'refunded' });
      expect(tally([await use('activate', { key }), await use('file', { key })])).toEqual({
        '409 invalid_state': 2,
      });
      expect((await merchant.receiver.waitFor('license.revoked', id)).event.data.reason).toBe(
        'refunded',
      );
      expect(outcome(await merchant.call('POST', `/v1/licenses/${id}/reinstate`))).toBe(
        '409 invalid_state',
      );
    }
  });

  it('with a revocation of itself or of its delivery, until that is undone', async () => {
    const merchant = await gateway.merchant();
    const { key, id, delivery } = await newLicense(merchant);
    const steps = [
      [`/v1/licenses/${id}/revoke`, `/v1/licenses/${id}/reinstate`],
      [`/v1/deliveries/${delivery.id}/revoke`, `/v1/deliveries/${delivery.id}/reissue`],
    ];
    for (const [at, [revoke, undo]] of steps.entries()) {
      await merchant.ok('POST', revoke!);
      expect(await validate(key)).toMatchObject({ valid: false, reason: 'revoked' });
      await merchant.receiver.waitFor('license.revoked', id, at + 1);
      await merchant.ok('POST', undo!);
      expect((await validate(key)).valid).toBe(true);
      await merchant.receiver.waitFor('license.reinstated', id, at + 1);
    }
  });

  it('when the sandbox says so, until the merchant extends it', async () => {
    const merchant = await gateway.merchant();
    const { key, id } = await newLicense(merchant, { valid_days: 30 });
    const update = (body: object) => merchant.call('PATCH', `/v1/licenses/${id}`, body);
    await merchant.ok('POST', `/v1/sandbox/licenses/${id}/expire`);
    expect(await validate(key)).toMatchObject({ valid: false, reason: 'expired' });
    await merchant.receiver.waitFor('license.expired', id);
    expect((await update({ expires_at: '2099-01-01' })).body).toMatchObject({
      status: 'active',
      expires_at: '2099-01-01T00:00:00Z',
    });
    expect(outcome(await update({ expires_at: '2099-01-01', unset: ['expires_at'] }))).toBe(
      '400 invalid_request',
    );
    expect((await update({ unset: ['expires_at'] })).body.expires_at).toBeNull();
  });
});

it('gives the SDK a file for a seat, which it and jose check offline, also after a rotation', async () => {
  const { key, service } = await newLicense(await gateway.merchant(), { max_activations: 1 });
  const app = new ItPay({ url: gateway.url });
  const { keys } = await app.receiptKeys();
  const seat = { key, instance: 'Desk', service_id: service.id };
  await expect(app.licenses.file(seat)).rejects.toMatchObject({
    details: { reason: 'not_activated' },
  });
  await app.licenses.activate(seat);
  await gateway.admin.ok('POST', '/v1/admin/signing-key/rotate');
  const { file, expires_at } = await app.licenses.file(seat);

  const options = { keys, serviceId: service.id, instance: 'Desk' };
  expect(verifyLicenseFile(file, { ...options, livemode: false })).toMatchObject({
    name: 'Editor Pro',
    expiresAt: new Date(expires_at),
  });
  expect(() => verifyLicenseFile(file, options)).toThrow('test mode');
  const { payload } = await jwtVerify(file, createLocalJWKSet({ keys }), {
    typ: 'itpay-license+jwt',
    audience: service.id,
  });
  expect(payload.exp! - payload.iat!).toBe(30 * 86_400);
});

it("lets any site's page call the public routes and read their errors, and no others", async () => {
  const preflight = (action: string) =>
    fetch(`${gateway.url}/v1/licenses/${action}`, { method: 'OPTIONS' });
  const allowed = ({ status, headers }: any) => [
    status,
    headers.get('access-control-allow-origin'),
  ];
  expect(allowed(await preflight('validate'))).toEqual([204, '*']);
  expect(allowed(await use('validate', {}))).toEqual([400, '*']);
  expect(allowed(await preflight('find'))).toEqual([404, null]);
});

it('limits wrong keys without stopping those in use, or telling which others are right', async () => {
  const { keys } = await newLicense(await gateway.merchant(), {}, { quantity: 41 });
  const [unseen, ...inUse] = keys;
  const office = (key: string) => use('validate', { key }, '203.0.113.7');
  const mistyped = inUse.map(() => 'mistyped');
  for (const key of [...inUse, ...mistyped]) expect(outcome(await office(key))).toBe('200');

  const guesses = await Promise.all(inUse.map(() => office(randomUUID())));
  expect(tally(guesses)['200']).toBe(GUESSES_PER_MINUTE - 1);
  for (const key of [unseen!, 'wrong', unseen!, 'wrong']) {
    const refused = await office(key);
    expect(outcome(refused)).toBe('429 rate_limit_exceeded');
    expect(refused.headers.get('retry-after')).toMatch(/^\d+$/);
  }
  expect(outcome(await use('seats', { key: unseen }, '203.0.113.7'))).toBe(
    '429 rate_limit_exceeded',
  );
  expect(tally(await Promise.all(inUse.map(office)))).toEqual({ '200': 40 });
  expect((await use('validate', { key: unseen }, '203.0.113.8')).body.valid).toBe(true);
});

describe('11 days after a crash, under a new master key', () => {
  const env = { ITPAY_MASTER_KEY: `${randomBytes(32).toString('hex')},${OLD_KEY}` };
  const restarted = scenario(async () => {
    const merchant = await gateway.merchant();
    const short = await newLicense(merchant, { valid_days: 10 });
    const long = await newLicense(merchant, { valid_days: 30, max_activations: 1 });
    const { key } = long;
    for (let at = 0; at < 30; at++) {
      for (const action of ['activate', 'deactivate'])
        await use(action, { key, instance: `pc-${at}` });
    }
    await use('activate', { key, instance: 'Desk' });
    await merchant.receiver.waitFor('license.activated', long.id, 31);
    const { keys } = await gateway.anonymous.ok('GET', '/.well-known/jwks.json');

    const service = await licensedService(merchant);
    const path = `/v1/discovery/services/${service.id}/payments`;
    const payments = await Promise.all(
      Array.from({ length: 8 }, () =>
        merchant.ok('POST', path, { channel: 'alipay', quantity: 10 }),
      ),
    );
    await Promise.all(
      payments.map(({ id }) => merchant.ok('POST', `/v1/sandbox/payment-intents/${id}/pay`)),
    );
    await gateway.stop('SIGKILL');
    await gateway.start({ env, clockShiftMs: 11 * DAY_MS });
    return { merchant, short, long, keys, service, payments };
  });

  it('each unit that was being delivered has one licence, and the audit passes', async () => {
    const { merchant, service, payments } = await restarted();
    for (const { id } of payments) {
      const { keys } = await keysOf(merchant, id);
      expect(new Set(keys).size).toBe(10);
      expect((await validate(keys[9]!)).valid).toBe(true);
    }
    const { pagination } = await merchant.ok('GET', `/v1/licenses?service_id=${service.id}`);
    expect(pagination.total).toBe(80);
    const settings = { ...(await gateway.installation.settings()), ...env };
    const { stdout } = await runItpay(['audit', 'verify', '--json'], settings);
    expect(JSON.parse(stdout)).toMatchObject({ ok: true });
  });

  it('a licence has expired by the clock, and another outlives its link, read from a snapshot', async () => {
    const { merchant, short, long } = await restarted();
    expect(await validate(short.key)).toMatchObject({ valid: false, reason: 'expired' });
    await merchant.receiver.waitFor('license.expired', short.id);
    await merchant.waitForStatus(long.delivery.id, 'expired');
    expect(await validate(long.key, { instance: 'Desk' })).toMatchObject({
      valid: true,
      activated: true,
    });
    // In a cluster, each replica has metrics of its own.
    if (gateway.installation.processes.length === 1) {
      expect(await metricOf(gateway, 'snapshots_total{outcome="read"')).toBeGreaterThan(0);
    }
  });

  it('an app that names its pinned keys gets a file that they verify', async () => {
    const { long, keys } = await restarted();
    const fileFor = (key_ids?: string[]) => use('file', { key: long.key, key_ids });
    const now = new Date(Date.now() + 11 * DAY_MS);
    const options = { keys, serviceId: long.service.id, livemode: false, now };
    const [pinned, latest] = [await fileFor(keys.map(({ kid }: any) => kid)), await fileFor()];
    expect(verifyLicenseFile(pinned.body.file, options).licenseId).toBe(long.id);
    expect(() => verifyLicenseFile(latest.body.file, options)).toThrow('not among those given');
    expect(outcome(await fileFor(['unknown']))).toBe('400 invalid_request');
  });
});
