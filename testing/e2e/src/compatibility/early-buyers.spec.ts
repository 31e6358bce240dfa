import { expect, it } from 'vitest';
import { Api } from '../harness/index.js';
import { releases } from './baselines.js';
import { InstallationCopy, readRecord } from './stored-installation.js';

const { installation } = releases().find(({ version }) => version === '0.1.0')!;
const email = 'buyer@shop.example';

it('finds, exports and hides a buyer whom release 0.1.0 stored in clear', async () => {
  const copy = InstallationCopy.of(installation);
  await copy.start();
  const { gateway } = copy;
  const path = `/v1/admin/merchants/${readRecord(installation).merchantId}/api-keys`;
  const shop = new Api(gateway, (await gateway.admin.ok('POST', path, { mode: 'test' })).api_key);
  const [{ service_id }] = (await shop.ok('GET', '/v1/subscriptions')).data;
  const byService = () => shop.call('GET', `/v1/subscriptions?service_id=${service_id}`);
  let listed: any;
  await expect.poll(async () => (listed = await byService()).status).not.toBe(503);
  expect(listed.body.data).not.toEqual([]);
  const search = () => shop.call('GET', `/v1/payment-intents?q=${email.toUpperCase()}`);
  // A search is refused until the new read model is built. It never answers from the old one.
  await expect.poll(async () => (await search()).status).not.toBe(503);
  const { data } = (await search()).body;
  expect(data).toMatchObject([{ payer: { human_id: email }, metadata: { order: 1 } }]);
  const { payments } = await shop.ok('POST', '/v1/buyers/export', { email });
  expect(payments).toMatchObject([{ id: data[0].id, payer: { human_id: email } }]);
  await shop.ok('POST', `/v1/sandbox/payment-intents/${data[0].id}/pay`);
  const logged = () => shop.call('GET', `/v1/webhooks/logs?object_id=${data[0].id}`);
  await expect.poll(async () => (await logged()).body.data?.length).toBeGreaterThan(0);
  const webhook = `/v1/webhooks/${(await logged()).body.data[0].event_id}`;
  expect((await shop.ok('GET', webhook)).data.payer.human_id).toBe(email);

  const { id } = await shop.ok('POST', '/v1/buyers/erase', { email });
  await expect
    .poll(() => shop.ok('GET', `/v1/buyers/erasures/${id}`))
    .toMatchObject({ status: 'completed', payments: 1, payments_in_clear: 1 });
  expect((await search()).body.data).toEqual([]);
  const erased = await shop.ok('GET', `/v1/payment-intents/${data[0].id}`);
  expect([erased.amount, erased.payer, erased.metadata]).toEqual([data[0].amount, undefined, {}]);
  expect((await shop.ok('GET', webhook)).data).toEqual({ buyer_erased: true });
  expect((await shop.call('POST', `${webhook}/replay`, {})).status).toBe(409);
  await gateway.stop();
  expect(await copy.verify()).toMatchObject({ status: 0 });
});
