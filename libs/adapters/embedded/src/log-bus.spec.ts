import { expect, it } from 'vitest';
import { NO_STREAM, type StoredEvent } from '#libs/ports';
import { busContract } from '#testing/test-kit';
import { anEvent, openStorage } from './storage.fixtures.js';

busContract(() => openStorage());

it("keeps a consumer's cursor as a checkpoint", async () => {
  const { eventStore, bus, views } = await openStorage();
  await eventStore.append('stream', NO_STREAM, [anEvent()]);
  const controller = new AbortController();

  await bus.consume('mailer', async () => controller.abort(), controller.signal);
  expect(await views.checkpoint('consumer:mailer')).toBe(await eventStore.head());
});

it('carries on from the stored cursor when someone else has moved it', async () => {
  const { eventStore, bus, views } = await openStorage();
  await eventStore.append('stream', NO_STREAM, [anEvent()]);
  const controller = new AbortController();
  const revisions: number[] = [];

  async function handle(events: StoredEvent[]) {
    revisions.push(...events.map(({ revision }) => revision));
    if (revisions.length > 1) return controller.abort();
    await eventStore.append('stream', 0, [anEvent()]);
    await views.commit('consumer:mailer', '', await eventStore.head(), []);
    await eventStore.append('stream', 1, [anEvent()]);
  }

  await bus.consume('mailer', handle, controller.signal);
  expect(revisions).toEqual([0, 2]);
});
