import { randomBytes } from 'node:crypto';
import { expect, it } from 'vitest';
import { openEmbeddedStorage } from '#libs/adapters/embedded';
import { DELIVERIES_READ_MODEL, FORMAT } from '#libs/contracts';
import { HOUR_MS } from '#libs/kernel';
import { storageOf } from '#libs/runtime/event-sourcing';
import type { EmbeddedInstallation } from '../harness/embedded-installation.js';
import { bearer, download, outcome, useGateway } from '../harness/index.js';
import { newLicense } from '../harness/licenses.js';
import { listService, newShop, readPage } from '../harness/shop.js';
import { sourceOf } from '../harness/source.js';
import { waitForEvent } from '../harness/stored.js';

const gateway = useGateway();

/** For an hour, the list waits for a newer replica. Unlike a rebuild, that cannot end early. */
async function restartWithoutList(name = storageOf(DELIVERIES_READ_MODEL)) {
  await gateway.stop();
  const storage = await openEmbeddedStorage((gateway.installation as EmbeddedInstallation).dataDir);
  const checkpoint = await storage.views.checkpoint(name);
  const deferred = { format: FORMAT + 1, since: Date.now() + HOUR_MS };
  const waiting = JSON.stringify({ ...JSON.parse(checkpoint), deferred });
  await storage.views.commit(name, checkpoint, waiting, []);
  await storage.close();
  await gateway.start();
}

it("shows a shop's seller, and sells by link, while its services cannot be listed", async () => {
  const { path, live } = await newShop(gateway);
  const { id } = await listService(live, 'Atlas');
  expect((await readPage(gateway.url + path)).text).toContain('Atlas');
  await restartWithoutList('shop-services');
  const { status, text, headers } = await readPage(gateway.url + path);
  expect([status, headers.has('refresh')]).toEqual([503, true]);
  expect(text).toMatch(/Fern Press.*back in a moment/s);
  expect((await readPage(`${gateway.url}/pay/${id}`)).meta['og:title']).toBe('Atlas');
});

it('sells, activates and checks a licence while licences cannot be listed', async () => {
  const merchant = await gateway.merchant();
  await newLicense(merchant);
  await merchant.ok('GET', '/v1/licenses');
  await restartWithoutList('licenses');
  const { key } = await newLicense(merchant);
  for (const action of ['activate', 'validate']) {
    const reply = await gateway.anonymous.ok('POST', `/v1/licenses/${action}`, {
      key,
      instance: 'Desk',
    });
    expect(reply).toMatchObject({ valid: true, activated: true });
  }
  expect(outcome(await merchant.call('GET', '/v1/licenses'))).toBe('503 service_unavailable');
});

it('sells, serves and refunds while the list of deliveries cannot be read', async () => {
  const merchant = await gateway.merchant();
  const file = randomBytes(1000);
  const source = { source_url: (await sourceOf(file)).url };
  const {
    type,
    goods,
    payment_intent_id: large,
  } = await merchant.deliveryRequest(file, { goods: source });
  const deliver = (payment_intent_id: string) =>
    merchant.readyDelivery(file, { payment_intent_id, goods: source });
  const refund = async (payment_intent_id: string) =>
    `revocation-${(await merchant.ok('POST', '/v1/refunds', { payment_intent_id })).id}`;
  const ofLarge = [];
  while (ofLarge.length < 11) ofLarge.push(await deliver(large));
  await merchant.ok('POST', '/v1/services', {
    id: merchant.serviceId,
    fulfillment: { type, goods },
  });
  await merchant.ok('GET', '/v1/deliveries');
  await restartWithoutList();

  // Only the read model knows all of this payment's deliveries, and the next sale must not wait for it.
  await waitForEvent(gateway, await refund(large), 'RevocationPostponed');
  const { id, client_secret } = await merchant.paidPayment();
  const asBuyer = (path: string) =>
    gateway.anonymous.ok('GET', path, undefined, bearer(client_secret));
  const listed = async () => (await asBuyer(`/v1/payment-intents/${id}/deliveries`)).data;
  await expect.poll(listed).toMatchObject([{ status: 'ready' }]);
  const access = await asBuyer(`/v1/deliveries/${(await listed())[0].id}/access`);
  expect((await fetch(access.page_url)).status).toBe(200);
  expect((await download(access.access_url)).bytes).toEqual(file);

  const requested = await deliver(id);
  expect(await listed()).toHaveLength(2);
  await waitForEvent(gateway, await refund(id), 'RevocationCompleted');
  await waitForEvent(gateway, `delivery-${requested.id}`, 'DeliveryRevoked');
  expect(outcome(await merchant.call('GET', '/v1/deliveries'))).toBe('503 service_unavailable');

  await gateway.stop();
  await gateway.start({ clockShiftMs: 2 * HOUR_MS });
  for (const { id } of ofLarge) await merchant.receiver.waitFor('delivery.revoked', id);
});
