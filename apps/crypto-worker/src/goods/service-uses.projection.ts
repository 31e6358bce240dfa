import { type EventIn, SERVICE_UPLOAD_USE_FOLD, type ServiceUploadUse } from '#libs/contracts';
import type { Projection } from '#libs/runtime/event-sourcing';

/** Lists each service under the uploads that it sells. */
export const SERVICE_USES: Projection<ServiceUploadUse, EventIn<'manifest'>> = {
  name: 'goods-of-services',
  fold: SERVICE_UPLOAD_USE_FOLD,
  indexes: ({ index: first, moreIndexes = [], since = 0 }) =>
    (first ? [first, ...moreIndexes] : []).map((index) => ({ index, score: since })),
};
