import { type Image, IMAGE_FOLD, type ImageEvent } from '#libs/contracts';
import { sizeEntries } from '#libs/domain/quota';
import { DAY_MS, scopeKey } from '#libs/kernel';
import type { Projection } from '#libs/runtime/event-sourcing';

export const IMAGES: Projection<Image, ImageEvent> = {
  name: 'images',
  fold: IMAGE_FOLD,
  keepFinishedMs: DAY_MS,
  indexes: (image) =>
    image.deletedAt
      ? []
      : [
          { index: scopeKey(image), score: Date.parse(image.addedAt) },
          ...sizeEntries(scopeKey(image), 'images', image.size),
        ],
  timer: {
    lane: () => 'images',
    dueAt: ({ keptUntil, deletedAt, purgedAt }) =>
      purgedAt ? undefined : Date.parse(deletedAt ?? keptUntil),
  },
};
