import { randomUUID } from 'node:crypto';
import { expect, it, vi } from 'vitest';
import { FORMAT, promisedDeliveryId } from '#libs/contracts';
import { newId, Unavailable } from '#libs/kernel';
import { HistoryMissing } from '#libs/ports';
import { entryFor } from './entry.js';

const merchantId = newId('m');

const stored = (stream: string, type: string, actor: string, data = {}, more = {}): any => ({
  id: randomUUID(),
  position: '9',
  revision: 1,
  stream,
  type,
  data,
  metadata: { actor, recordedAt: '2026-05-27T09:30:00.000Z', correlationId: 'req_1', ...more },
});

const storeWith = (read: any = async () => [{ data: { merchantId, livemode: true } }]) => ({
  read: vi.fn(read),
  readLog: vi.fn(async () => []),
});

it.each([
  ['key:k_1', 'PaymentCreated'],
  ['key:k_1', 'DeliveryCreated'],
  ['payer:pi_1', 'DeliveryReissued'],
  ['anonymous', 'PaymentCreated'],
  ['service:delivery', 'DeliveryRevoked'],
  ['member:mem_1', 'WebhookRaised'],
])('reads nothing for, and leaves out, what %s appends as %s', async (actor, type) => {
  const store = storeWith();
  expect(await entryFor(stored('payment-pi_1', type, actor), store)).toBeUndefined();
  expect(store.read).not.toHaveBeenCalled();
});

it.each([
  [
    'DeliveryCreated',
    { paymentIntentId: 'pi_1', deliveryId: promisedDeliveryId('pi_1', 1), block: 1 },
  ],
  ['DeliveryRevoked', { refundId: 'ref_1' }],
  ['PaymentSucceeded', { livemode: true }],
])('does not credit a member with a %s that their request only completed', async (type, data) => {
  expect(
    await entryFor(stored('delivery-del_1', type, 'member:mem_1', data), storeWith()),
  ).toBeUndefined();
});

it('gives a command no request, although its event carries the last one on', async () => {
  const event = stored('installation-main', 'SigningKeyRotated', 'operator');
  expect(
    await entryFor(
      event,
      storeWith(async () => [{ data: {} }]),
    ),
  ).toMatchObject({
    actor: { type: 'command' },
    merchantId: undefined,
    requestId: undefined,
  });
});

it.each([
  ['damaged', { pausedAt: 7 }, {}],
  ['of a newer format', {}, { format: FORMAT + 1 }],
])('still names who appended an event that is %s', async (_, data, metadata) => {
  const event = stored('manifest-1', 'ManifestPaused', 'member:mem_1', data, metadata);
  expect(await entryFor(event, storeWith())).toMatchObject({
    action: 'stream.changed',
    actor: { id: 'mem_1' },
    objectId: 'manifest-1',
    merchantId,
  });
});

it("shows only the operator an entry whose stream's beginning is gone", async () => {
  const store = storeWith(() => Promise.reject(new HistoryMissing('manifest-1', 'truncated')));
  const entry = await entryFor(stored('manifest-1', 'ManifestPaused', 'key:k_1'), store);
  expect([entry?.action, entry?.merchantId]).toEqual(['service.paused', undefined]);
});

it('waits for a leader that lags, rather than list the entry as nobody’s', async () => {
  const store = storeWith(async () => []);
  store.readLog.mockRejectedValue(new Unavailable('event store'));
  await expect(entryFor(stored('manifest-1', 'ManifestPaused', 'key:k_1'), store)).rejects.toThrow(
    Unavailable,
  );
});
