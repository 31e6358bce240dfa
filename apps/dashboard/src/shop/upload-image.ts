import type { Schemas } from '#libs/sdk/api-types';
import { ROOT } from '#libs/web';
import type { Client } from '../api/client.js';
import { scaleImage } from './scale-image.js';
import { WORDS } from './wording.js';

/** Without the public URL's host, since the page may load only from the host that it came from. */
export function imagePath(id: string): string {
  return `${ROOT}/v1/images/${id}/content`;
}

/** Resolves with the new image's id. */
export async function uploadImage(api: Client, file: Blob): Promise<string> {
  const scaled = await scaleImage(file).catch(() => Promise.reject(new Error(WORDS.notAPicture)));
  const progress = { onProgress: (): void => undefined };
  return (await api.upload<Schemas['ImageView']>('/images', {}, scaled, progress)).id;
}
