import { expect } from 'vitest';
import type { TestGateway } from './gateway.js';

/** Returns a function that gives the sizes of the goods stored from now on, half-written ones too. */
export async function watchGoods({ installation }: TestGateway) {
  const earlier = new Set((await installation.blobs()).map(({ key }) => key));
  return async () =>
    (await installation.blobs())
      .filter(({ key }) => !earlier.has(key) && !/^(access-logs|buyers|checksums)\//.test(key))
      .map(({ size }) => size);
}

export async function eventTypesOf({ installation }: TestGateway, stream: string) {
  const events = await installation.events();
  return events.filter((event) => event.stream === stream).map(({ type }) => type);
}

/** The log says when work is over for good, which lets a test assert that no more will happen. */
export async function waitForEvent(gateway: TestGateway, stream: string, type: string) {
  await expect
    .poll(() => eventTypesOf(gateway, stream), { interval: 100, message: stream })
    .toContain(type);
}
