import { expect, it } from 'vitest';
import { Unavailable } from '#libs/kernel';
import { Listings } from './listings.js';
import { everLiveIndex, listedIndex } from './shop-services.projection.js';

const LIVE = { merchantId: 'm_1', livemode: true };
const TEST = { ...LIVE, livemode: false };
const PAGE = { offset: 0, limit: 20 };

function shopWith(indexes: Record<string, any[]>) {
  const model = {
    page: async (index: string) => ({
      items: indexes[index] ?? [],
      total: indexes[index]?.length ?? 0,
    }),
  };
  const find = async (_: unknown, id: string) =>
    Object.values(indexes)
      .flat()
      .find(({ serviceId }) => serviceId === id);
  return { model, listings: new Listings({ readModel: () => model } as any, { find } as any) };
}

const service = (serviceId: string) => ({ serviceId, status: 'active' });
const rebuilding = () => Promise.reject(new Unavailable('list'));

it.each([
  ['is being rebuilt', rebuilding],
  ['does not answer', () => new Promise<never>(() => undefined)],
])('shows a live shop as it now stands while its read model %s', async (_, page) => {
  const [kept, paused] = [service('kept'), service('paused')];
  const { model, listings } = shopWith({ [listedIndex(LIVE)]: [kept, paused] });
  await listings.page(LIVE, PAGE);
  model.page = page;
  paused.status = 'paused';
  expect((await listings.page(LIVE, PAGE)).items).toEqual([kept]);
});

it('never shows a remembered test shop at the live address', async () => {
  const { model, listings } = shopWith({ [listedIndex(TEST)]: [service('test')] });
  expect(await listings.page(LIVE, PAGE)).toMatchObject({ owner: TEST, total: 1 });
  model.page = rebuilding;
  await expect(listings.page(LIVE, PAGE)).rejects.toThrow(Unavailable);
});

it('shows an empty live shop once there has been a live service', async () => {
  const { listings } = shopWith({
    [listedIndex(TEST)]: [service('test')],
    [everLiveIndex('m_1')]: [service('gone')],
  });
  expect(await listings.page(LIVE, PAGE)).toEqual({ owner: LIVE, items: [], total: 0 });
});
