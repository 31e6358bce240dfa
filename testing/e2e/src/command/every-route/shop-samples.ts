import { newImage, png } from '../../harness/images.js';
import type { Plan } from './schemathesis.js';
import type { SeedData } from './seed-data.js';

export async function shop({ merchant }: SeedData): Promise<Plan['samples']> {
  const image = async () => [{ path: { id: (await newImage(merchant)).id } }];
  return {
    uploadImage: [{ base64: png().toString('base64') }],
    getImage: await image(),
    getImageContent: await image(),
    deleteImage: await image(),
    setShopProfile: [{ body: { description: 'Maps', logo_id: (await newImage(merchant)).id } }],
    getShop: [{ path: { id: merchant.account.id } }],
  };
}
