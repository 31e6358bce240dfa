import { expect, it } from 'vitest';
import { DAY_MS } from '#libs/kernel';
import { newImage, png } from './harness/images.js';
import { download, outcome, useGateway } from './harness/index.js';
import { expectRefused, type Refused } from './harness/refusals.js';
import { newShop, listService } from './harness/shop.js';

const gateway = useGateway();
const fetched = async ({ url }: any) => outcome(await download(gateway.relocate(url)));
const isStored = async ({ id }: any) =>
  (await gateway.installation.blobs()).some(({ key }) => key.endsWith(id));

it('serves an image as what its bytes are, whatever it was sent as', async () => {
  const { test } = await newShop(gateway);
  const image = await test.ok('POST', '/v1/images', png(40, 30), { 'content-type': 'text/html' });
  expect(image).toMatchObject({
    content_type: 'image/png',
    width: 40,
    height: 30,
    livemode: false,
  });
  const { bytes, headers } = await download(gateway.relocate(image.url));
  expect(bytes).toEqual(png(40, 30));
  expect(Object.fromEntries(headers)).toMatchObject({
    'content-type': 'image/png',
    'x-content-type-options': 'nosniff',
    'cache-control': 'public, max-age=86400, immutable',
    'content-security-policy': expect.stringContaining('sandbox'),
  });
});

it('refuses what is no picture, a damaged one and one too large, and stores none', async () => {
  const { test } = await newShop(gateway);
  const upload = (body: string | Buffer) =>
    test.call('POST', '/v1/images', body, { 'content-type': 'image/png' });
  await expectRefused(
    gateway,
    [upload('<svg xmlns="http://www.w3.org/2000/svg"/>'), '415 unsupported_media_type', 'PNG'],
    [upload('GIF89a'), '415 unsupported_media_type'],
    [upload(''), '415 unsupported_media_type'],
    [upload(png(40, 30).subarray(0, 60)), '400 invalid_request', 'cut short'],
    [upload(png(4097, 1)), '400 invalid_request', '4096'],
    [upload(Buffer.concat([png(), Buffer.alloc(2 ** 21)])), '413 payload_too_large'],
  );
  expect((await test.ok('GET', '/v1/images')).data).toEqual([]);
});

it("takes only the merchant's own image of that mode as a logo or a cover", async () => {
  const [{ test, live }, other] = [await newShop(gateway), await newShop(gateway)];
  const { id } = await listService(live, 'Atlas');
  const deleted = await newImage(live);
  await live.ok('DELETE', `/v1/images/${deleted.id}`);
  const images = [await newImage(test), await newImage(other.live), deleted];
  await expectRefused(
    gateway,
    ...images.flatMap((image): Refused[] => [
      [live.call('PUT', '/v1/merchant/shop', { logo_id: image.id }), '404 not_found', 'logo_id'],
      [live.call('POST', '/v1/services', { id, cover_id: image.id }), '404 not_found', 'cover_id'],
    ]),
  );
});

it('deletes an image once nothing shows it', async () => {
  const { test } = await newShop(gateway);
  const image = await newImage(test);
  const remove = () => test.call('DELETE', `/v1/images/${image.id}`);
  await test.ok('PUT', '/v1/merchant/shop', { logo_id: image.id });
  const { id } = await listService(test, 'Atlas', { cover_id: image.id });
  await expectRefused(gateway, [remove(), '409 invalid_state', 'logo']);
  await test.ok('PUT', '/v1/merchant/shop', { description: null, logo_id: null });
  await expectRefused(gateway, [remove(), '409 invalid_state', id]);
  expect((await test.ok('POST', '/v1/services', { id, cover_id: '' })).cover_url).toBeNull();
  expect(outcome(await remove())).toBe('200');
  expect(await fetched(image)).toBe('404 not_found');
  await expect.poll(() => isStored(image)).toBe(false);
});

it('tells the merchant of images and of the profile, and not of a repeat', async () => {
  const merchant = await gateway.merchant();
  const { cursor } = await merchant.ok('GET', '/v1/events');
  const image = await newImage(merchant);
  await merchant.ok('PUT', '/v1/merchant/shop', { description: 'Maps' });
  const profile = await merchant.ok('PUT', '/v1/merchant/shop', { description: 'Maps' });
  await merchant.ok('DELETE', `/v1/images/${image.id}`);
  await merchant.receiver.waitFor('image.deleted', image.id);
  expect((await merchant.ok('GET', `/v1/events?after=${cursor}`)).data).toMatchObject([
    { type: 'image.created', sequence: 1, data: image },
    { type: 'shop.updated', sequence: 1, data: profile },
    { type: 'image.deleted', sequence: 2, data: image },
  ]);
});

it('deletes unused images after a day, and keeps the logo and the covers', async () => {
  const { test } = await newShop(gateway);
  const [logo, cover, replaced, unused] = [
    await newImage(test),
    await newImage(test),
    await newImage(test),
    await newImage(test),
  ];
  await test.ok('PUT', '/v1/merchant/shop', { logo_id: logo.id });
  const { id } = await listService(test, 'Atlas', { cover_id: replaced.id });
  await test.ok('POST', '/v1/services', { id, cover_id: cover.id });
  await test.ok('PATCH', `/v1/services/${id}/pause`);
  await gateway.stop();
  await gateway.start({ clockShiftMs: 1.5 * DAY_MS });
  await expect.poll(() => Promise.all([replaced, unused].map(isStored))).toEqual([false, false]);
  expect(await Promise.all([logo, cover].map(fetched))).toEqual(['200', '200']);
  expect((await test.ok('GET', '/v1/images')).pagination.total).toBe(2);
});
