import { randomUUID } from 'node:crypto';
import { expect, it } from 'vitest';
import { PASSWORD, sessionsAt } from './command/every-route/sessions.js';
import { Api, download, runItpay, type TestMerchant, useGateway } from './harness/index.js';
import { TestPool } from './harness/key-pools.js';
import { expectRefused } from './harness/refusals.js';
import { newCoupon, newEndpoint, newMail } from './harness/samples.js';
import { TestMember } from './harness/team.js';

const gateway = useGateway();
const sessionOf = sessionsAt(gateway);

const list = async (api: Api, query = '', path = '/v1/activity') =>
  (await api.ok('GET', `${path}?limit=100&${query}`)).data;
const listAll = (query: string) => list(gateway.admin, query, '/v1/admin/activity');
const actions = (entries: any[]) => entries.map(({ action }) => action);
const liveOf = ({ account }: TestMerchant) => new Api(gateway, account.live.api_key);

/** The entries that the work adds. */
async function addedBy(api: Api, work: () => Promise<unknown>) {
  const before = new Set((await list(api)).map(({ id }: any) => id));
  await work();
  return (await list(api)).filter(({ id }: any) => !before.has(id));
}

it('names the key, what it did to what, and the request, as soon as the change is answered', async () => {
  const merchant = await gateway.merchant();
  const key = await merchant.ok('POST', '/v1/api-keys', { label: 'Back office' });
  const paused = await new Api(gateway, key.api_key).call(
    'PATCH',
    `/v1/services/${merchant.serviceId}/pause`,
  );
  await merchant.ok('DELETE', `/v1/api-keys/${key.id}`);
  expect(await list(merchant, `actor_id=${key.id}`)).toEqual([
    {
      id: expect.stringMatching(/^act_/),
      action: 'service.paused',
      actor: { type: 'key', id: key.id, name: 'Back office', email: null },
      object: { type: 'service', id: merchant.serviceId, name: 'Reports' },
      details: {},
      merchant_id: merchant.account.id,
      livemode: false,
      request_id: paused.headers.get('x-itpay-request-id'),
      created_at: expect.any(String),
    },
  ]);
  expect(await list(merchant, `object_id=${key.id}`)).toMatchObject([
    {
      action: 'api_key.revoked',
      actor: { name: `…${merchant.token!.slice(-4)}` },
      livemode: false,
    },
    { action: 'api_key.created', object: { name: 'Back office' }, details: { permissions: ['*'] } },
  ]);
});

it("leaves out a program's sale, and lists the same steps when a person takes them", async () => {
  const merchant = await gateway.merchant();
  const session = await sessionOf(merchant);
  const request = await merchant.deliveryRequest();
  const sale = await addedBy(merchant, async () => {
    const { id } = await merchant.paidPayment();
    const made = await merchant.ok('POST', '/v1/deliveries', { ...request, payment_intent_id: id });
    await download((await merchant.waitForStatus(made.id, 'ready')).access.url);
    await merchant.receiver.waitFor('delivery.delivered', made.id);
  });
  expect(sale).toEqual([]);

  const byHand = (path: string, body: object) => gateway.anonymous.ok('POST', path, body, session);
  const payment = await byHand('/v1/payment-intents', merchant.paymentRequest());
  const delivery = await byHand('/v1/deliveries', request);
  await merchant.waitForStatus(delivery.id, 'ready');
  await byHand(`/v1/deliveries/${delivery.id}/reissue`, {});
  const { id: refund_id } = await byHand('/v1/refunds', {
    payment_intent_id: request.payment_intent_id,
  });
  const actor = { type: 'member' };
  expect((await list(merchant)).slice(0, 4)).toMatchObject([
    {
      action: 'payment.refund_requested',
      actor,
      object: { id: request.payment_intent_id },
      details: { refund_id },
    },
    { action: 'delivery.reissued', actor, object: { id: delivery.id } },
    { action: 'delivery.created', actor, object: { id: delivery.id } },
    {
      action: 'payment.created',
      actor,
      object: { id: payment.id },
      details: { amount: { value: 699, currency: 'CNY' } },
    },
  ]);
});

it('credits signing in and out to the member, and a failed attempt to nobody', async () => {
  const merchant = await gateway.merchant();
  const session = await sessionOf(merchant);
  const signIn = (password: string) =>
    gateway.anonymous.call('POST', '/v1/dashboard/session', {
      login: merchant.account.id,
      password,
    });
  await signIn('not the password');
  await signIn(PASSWORD);
  await gateway.anonymous.ok('DELETE', '/v1/dashboard/session', undefined, session);
  const [{ actor }] = await list(merchant);
  expect(actor).toMatchObject({ type: 'member', id: expect.stringMatching(/^mem_/) });
  expect(actions(await list(liveOf(merchant), `actor_id=${actor.id}`))).toEqual([
    'member.signed_out',
    'member.signed_in',
    'member.signed_in',
    'member.password_set',
  ]);
});

it('tells the members of a team apart, also one who takes another name and is then removed', async () => {
  const merchant = await gateway.merchant();
  const owner = await TestMember.owner(gateway, merchant.account.id);
  const member = await TestMember.invited(gateway, owner, 'developer');
  await member.ok('PATCH', `/v1/services/${merchant.serviceId}/pause`);
  await owner.ok('PATCH', `/v1/members/${member.id}`, { role: 'support', name: 'The owner' });
  await expectRefused(gateway, [
    member.call('GET', '/v1/activity'),
    '403 insufficient_permissions',
  ]);
  await owner.ok('DELETE', `/v1/members/${member.id}`);

  expect((await list(owner, `actor_id=${member.id}`))[0]).toMatchObject({
    action: 'service.paused',
    actor: { type: 'member', id: member.id, name: 'The owner', email: member.email },
  });
  const done = { actor: { id: owner.id, name: owner.email }, object: { name: 'The owner' } };
  const entries = await list(owner, `actor_id=${owner.id}&object_id=${member.id}`);
  expect(entries.sort((a: any, b: any) => a.action.localeCompare(b.action))).toMatchObject([
    { ...done, action: 'member.invited', details: { role: 'developer' } },
    { ...done, action: 'member.removed' },
    { ...done, action: 'member.renamed' },
    {
      ...done,
      action: 'member.role_changed',
      details: { previous_role: 'developer', role: 'support' },
    },
  ]);
});

it("shows the merchant what an operator did, under the token's name, also once it is revoked", async () => {
  const merchant = await gateway.merchant();
  const name = `Night shift ${randomUUID()}`;
  const token = await gateway.admin.ok('POST', '/v1/admin/tokens', {
    name,
    scopes: ['merchants:write'],
  });
  const operator = new Api(gateway, token.token);
  const path = `/v1/admin/merchants/${merchant.account.id}`;
  await operator.ok('PATCH', path, { funds_held_by: 'operator', fee_percent: 2.5 });
  await operator.ok('POST', `${path}/suspend`, { reason: 'Chargebacks' });
  await expectRefused(gateway, [
    operator.call('GET', '/v1/admin/activity'),
    '403 insufficient_permissions',
  ]);
  await gateway.admin.ok('DELETE', `/v1/admin/tokens/${token.id}`);

  const done = {
    actor: { type: 'token', id: token.id, name },
    object: { name: 'Test shop' },
    livemode: null,
  };
  const seen = await list(merchant, `actor_id=${token.id}`);
  expect(seen).toMatchObject([
    { ...done, action: 'merchant.suspended', details: { reason: 'Chargebacks' } },
    {
      ...done,
      action: 'merchant.terms_changed',
      details: { funds_held_by: 'operator', overrides: { fee_percent: '2.5' } },
    },
  ]);
  expect(await listAll(`actor_id=${token.id}`)).toEqual(seen);
  expect(await listAll(`object_id=${token.id}`)).toMatchObject([
    { action: 'token.revoked', actor: { type: 'admin' }, object: { name }, merchant_id: null },
    { action: 'token.created', details: { permissions: ['merchants:write'] } },
  ]);
  expect(await list(merchant, `object_id=${token.id}`)).toEqual([]);
});

it('keeps merchants and modes apart, whatever the filter', async () => {
  const [merchant, other] = [await gateway.merchant(), await gateway.merchant()];
  const live = liveOf(merchant);
  const key = await live.ok('POST', '/v1/api-keys', {});
  await live.ok('DELETE', `/v1/api-keys/${key.id}`);
  const [{ actor }] = await list(live);
  for (const outsider of [merchant, other, liveOf(other)]) {
    expect(await list(outsider, `object_id=${key.id}`)).toEqual([]);
    expect(await list(outsider, `actor_id=${actor.id}`)).toEqual([]);
  }
  const ids = (entries: any[]) => new Set(entries.map(({ id }) => id));
  expect(ids(await listAll(`merchant_id=${merchant.account.id}`))).toEqual(
    ids([...(await list(merchant)), ...(await list(live))]),
  );
  expect(
    actions(
      await listAll(`merchant_id=${merchant.account.id}&actor_id=${actor.id}&object_id=${key.id}`),
    ),
  ).toEqual(['api_key.revoked', 'api_key.created']);
});

it('lists what appends no event of its own, once, and shows no secret and no buyer', async () => {
  const merchant = await gateway.merchant();
  const mail = await newMail(merchant);
  const added = await addedBy(merchant, async () => {
    const resend = () =>
      merchant.ok('POST', `/v1/mail/${mail.id}/resend`, {}, { 'idempotency-key': 'once' });
    await resend();
    await resend();
    await merchant.ok('POST', '/v1/buyers/export', { email: 'mailed@example.com' });
    await merchant.ok('POST', '/v1/webhook-secret/reveal');
  });
  expect(actions(added)).toEqual(['webhook_secret.revealed', 'buyer.exported', 'mail.resent']);
  const { headers } = await gateway.admin.call('POST', '/v1/admin/clock/accept');
  expect((await listAll('actor_id=admin'))[0]).toMatchObject({
    action: 'clock.accepted',
    object: { type: 'clock', id: null },
    request_id: headers.get('x-itpay-request-id'),
  });

  const [coupon, endpoint] = [await newCoupon(merchant), await newEndpoint(merchant)];
  await TestPool.create(merchant, ['SECRET-KEY-1']);
  const payment_intent_id = mail.payment_intent_id;
  await merchant.ok('POST', '/v1/refunds', {
    payment_intent_id,
    reason: 'mailed@example.com asked',
  });
  await merchant.ok('POST', '/v1/buyers/erase', { email: 'mailed@example.com' });
  const entries = await listAll(`merchant_id=${merchant.account.id}`);
  expect(actions(entries)).toEqual(
    expect.arrayContaining([
      'coupon.created',
      'webhook_endpoint.created',
      'key_pool.keys_added',
      'erasure.requested',
    ]),
  );
  for (const secret of [
    coupon.code,
    endpoint.secret,
    endpoint.url,
    'SECRET-KEY-1',
    'mailed@',
    ...Object.values(merchant.secrets),
  ])
    expect(JSON.stringify(entries)).not.toContain(secret);
});

it('pages and filters by time, and names a wrong filter', async () => {
  const merchant = await gateway.merchant();
  const all = await list(merchant);
  expect(actions(all)).toEqual([
    'service.activated',
    'service.created',
    'api_key.created',
    'merchant.created',
  ]);
  expect(await merchant.ok('GET', '/v1/activity?limit=2&offset=1')).toEqual({
    data: all.slice(1, 3),
    pagination: { total: 4, limit: 2, offset: 1, next_offset: 3 },
  });
  const at = all[1].created_at;
  expect(await list(merchant, `since=${at}`)).toEqual(all.slice(0, 2));
  expect(await list(merchant, `until=${at}`)).toEqual(all.slice(2));
  for (const [query, field] of [
    ['since=yesterday', 'since'],
    ['since=2026-05-02&until=2026-05-01', 'until'],
    ['actor_id=someone', 'actor_id'],
    [`merchant_id=${merchant.account.id}`, 'merchant_id'],
  ]) {
    const { status, body } = await merchant.call('GET', `/v1/activity?${query}`);
    expect([status, body.error.details.field]).toEqual([400, field]);
  }
});

it('gives the same entries after a crash and a rebuild', async () => {
  const merchant = await gateway.merchant();
  await newEndpoint(merchant);
  const query = `merchant_id=${merchant.account.id}`;
  const before = await listAll(query);
  await gateway.stop('SIGKILL');
  const rebuilt = await runItpay(
    ['projections', 'rebuild', 'activity'],
    await gateway.installation.settings(),
  );
  expect(rebuilt).toMatchObject({ status: 0, stdout: expect.stringContaining('Rebuilt activity') });
  await gateway.start();
  expect(await listAll(query)).toEqual(before);
});
