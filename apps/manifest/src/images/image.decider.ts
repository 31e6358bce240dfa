import type { FieldsOf, Image, ImageEvent } from '#libs/contracts';
import { DAY_MS, HOUR_MS, Refusal, timestamp } from '#libs/kernel';

/** How long an image stays that nothing uses, and how often one that is used is looked at again. */
export const KEEP_MS = DAY_MS;
/** So that saving a service many times does not add an event each time. */
const KEPT_AGAIN_AFTER_MS = HOUR_MS;

export type NewImage = Omit<FieldsOf<'ImageAdded'>, 'addedAt' | 'keptUntil'>;

export function add(image: NewImage, now: number): ImageEvent[] {
  const times = { addedAt: timestamp(now), keptUntil: timestamp(now + KEEP_MS) };
  return [{ type: 'ImageAdded', ...image, ...times }];
}

export function noSuchImage(field: string): Refusal {
  const message = `${field} names no image of yours in this mode. Upload the picture again.`;
  return new Refusal('not_found', message, { field });
}

/** Comes before the append that names the image, so that it cannot be deleted as unused in between. */
export function keep(image: Image, field: string, now: number): ImageEvent[] {
  if (image.deletedAt) throw noSuchImage(field);
  if (Date.parse(image.keptUntil) > now + KEEP_MS - KEPT_AGAIN_AFTER_MS) return [];
  return [{ type: 'ImageKept', keptUntil: timestamp(now + KEEP_MS) }];
}

export function takeDownWith(image: Image, serviceId: string, now: number): ImageEvent[] {
  if (image.deletedAt || image.takenDownWith?.includes(serviceId)) return [];
  return [{ type: 'ImageTakenDown', serviceId, takenDownAt: timestamp(now) }];
}

export function remove(image: Image, now: number): ImageEvent[] {
  if (image.deletedAt) return [];
  return [{ type: 'ImageDeleted', reason: 'requested', deletedAt: timestamp(now) }];
}

/** `unusedAt` is a time before the look that found no use of it. */
export function removeUnused(image: Image, unusedAt: number): ImageEvent[] {
  if (image.deletedAt || unusedAt < Date.parse(image.keptUntil)) return [];
  return [{ type: 'ImageDeleted', reason: 'unused', deletedAt: timestamp(unusedAt) }];
}

export function purge(image: Image, now: number): ImageEvent[] {
  return image.purgedAt ? [] : [{ type: 'ImagePurged', purgedAt: timestamp(now) }];
}
