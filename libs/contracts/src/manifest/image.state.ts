import { existing } from '#libs/kernel';
import type { EventIn, FieldsOf } from '../catalogue.js';
import { foldOf } from '../fold.js';

export type ImageEvent = EventIn<'image'>;

export interface Image extends FieldsOf<'ImageAdded'> {
  webhookCount: number;
  /** The ids of services that were taken down with it as their cover. Some may be restored by now. */
  takenDownWith?: string[];
  deletedAt?: string;
  purgedAt?: string;
}

export const IMAGE_FOLD = foldOf('image', evolve);

function evolve(image: Image | undefined, event: ImageEvent): Image {
  switch (event.type) {
    case 'ImageAdded': {
      const { type, ...added } = event;
      return { ...added, webhookCount: 0 };
    }
    case 'ImageKept':
      return { ...existing(image), keptUntil: event.keptUntil };
    case 'ImageTakenDown': {
      const takenDownWith = [...(image?.takenDownWith ?? []), event.serviceId];
      return { ...existing(image), takenDownWith };
    }
    case 'ImageDeleted':
      return { ...existing(image), deletedAt: event.deletedAt };
    case 'ImagePurged':
      return { ...existing(image), purgedAt: event.purgedAt };
    case 'WebhookRaised':
      return { ...existing(image), webhookCount: event.sequence };
  }
}
