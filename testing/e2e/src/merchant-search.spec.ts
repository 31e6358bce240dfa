import { randomUUID } from 'node:crypto';
import { beforeAll, expect, it } from 'vitest';
import { outcome, useGateway } from './harness/index.js';

const gateway = useGateway();
/** Other files' merchants are on this gateway too. */
const MARK = `mark${randomUUID().slice(0, 8)}`;
const NAMES = ['Café Zoë', '山水出版社', 'ร้านหนังสือ', '100% [Maps]', 'Café Zoë Two'].map(
  (name) => `${name} ${MARK}`,
);
const made: any[] = [];

beforeAll(async () => {
  for (const [at, name] of NAMES.entries())
    made.push(
      await gateway.admin.ok('POST', '/v1/merchants', {
        name,
        email: `owner${at}@${MARK}.example`,
      }),
    );
});

const search = (query: Record<string, string>) =>
  gateway.admin.ok('GET', `/v1/admin/merchants?${new URLSearchParams(query)}`);
const idsFor = async (q: string, more = {}) =>
  (await search({ q, ...more })).data.map(({ id }: any) => id);

it.each([
  ['ZOE cafe', [0, 4]],
  ['出版', [1]],
  ['หนังสือ', [2]],
  ['% [', [3]],
  ['ｍａｐｓ', [3]],
  ['owner2@', [2]],
  ['.*', []],
])('finds merchants by “%s”', async (text, expected) => {
  expect((await idsFor(`${text} ${MARK}`)).sort()).toEqual(
    expected.map((at) => made[at].id).sort(),
  );
});

it('puts the merchant with exactly that name first, and pages through the rest', async () => {
  expect(await idsFor(NAMES[0]!)).toEqual([made[0].id, made[4].id]);
  const { data, pagination } = await search({ q: MARK, limit: '2', offset: '4' });
  expect([data.length, pagination]).toMatchObject([1, { total: 5, next_offset: null }]);
});

it('finds a merchant by its id, its shop, and the id or the link of a service', async () => {
  const merchant = await gateway.merchant();
  const { id } = merchant.account;
  const { payment_link } = await merchant.ok('GET', `/v1/services/${merchant.serviceId}`);
  const { url } = await merchant.ok('GET', '/v1/merchant/shop');
  for (const q of [id, ` ${id.slice(-12)} `, url, merchant.serviceId, `${payment_link}?coupon=X`])
    expect(await idsFor(q), q).toEqual([id]);
});

it('filters by status and by ids, alone or with words', async () => {
  await gateway.admin.ok('POST', `/v1/admin/merchants/${made[1].id}/suspend`);
  expect(await idsFor(MARK, { status: 'suspended' })).toEqual([made[1].id]);
  const ids = `${made[0].id},${made[1].id}`;
  expect(await idsFor(MARK, { ids, status: 'active' })).toEqual([made[0].id]);
  expect(await idsFor(MARK, { status: 'active' })).toHaveLength(4);
  expect((await search({ status: 'suspended' })).data[0].id).toBe(made[1].id);
  expect(outcome(await gateway.admin.call('GET', '/v1/admin/merchants?status=gone'))).toBe(
    '400 invalid_request',
  );
});
