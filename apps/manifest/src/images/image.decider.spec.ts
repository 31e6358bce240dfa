import { describe, it } from 'vitest';
import { IMAGE_FOLD } from '#libs/contracts';
import { timestamp } from '#libs/kernel';
import { deciderSpec } from '#testing/test-kit';
import { add, keep, KEEP_MS, remove, removeUnused } from './image.decider.js';

const given = deciderSpec(IMAGE_FOLD.evolve);
const file = { contentType: 'image/png', width: 1, height: 1, size: 70, checksum: 'ab' };
const added = add({ ...file, imageId: 'img_1', merchantId: 'm_1', livemode: false }, 0)[0]!;
const kept = { type: 'ImageKept', keptUntil: timestamp(2 * KEEP_MS) } as const;
const deleted = { type: 'ImageDeleted', reason: 'unused', deletedAt: timestamp(KEEP_MS) } as const;

describe('an image that nothing uses', () => {
  it('stays for a day', () => {
    given(added)
      .when((image) => removeUnused(image, KEEP_MS - 1))
      .thenNothing();
    given(added)
      .when((image) => removeUnused(image, KEEP_MS))
      .thenEmits(deleted);
  });

  it('stays if a service was about to name it', () => {
    given(added)
      .when((image) => keep(image, 'cover_id', KEEP_MS))
      .thenEmits(kept);
    given(added, kept)
      .when((image) => removeUnused(image, KEEP_MS))
      .thenNothing();
  });

  it('needs no event to be named while it is new', () => {
    given(added)
      .when((image) => keep(image, 'cover_id', 1000))
      .thenNothing();
  });

  it('cannot be named, or deleted again, once it is deleted', () => {
    given(added, deleted)
      .when((image) => keep(image, 'cover_id', KEEP_MS))
      .thenRefused('not_found');
    given(added, deleted)
      .when((image) => remove(image, KEEP_MS))
      .thenNothing();
  });
});
