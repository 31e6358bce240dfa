import {
  DELIVERY_UPLOAD_USE_FOLD,
  type Fold,
  PAYMENT_UPLOAD_USE_FOLD,
  SERVICE_UPLOAD_USE_FOLD,
  type UploadUse,
} from '#libs/contracts';
import type { Projection } from '#libs/runtime/event-sourcing';

export const SERVICE_USES = usesOf('goods-of-services', SERVICE_UPLOAD_USE_FOLD);
export const PAYMENT_USES = usesOf('goods-of-payments', PAYMENT_UPLOAD_USE_FOLD);
export const DELIVERY_USES = usesOf('goods-of-deliveries', DELIVERY_UPLOAD_USE_FOLD);

/** Lists each stream under the upload that it needs. */
function usesOf<Use extends UploadUse, Event>(
  name: string,
  fold: Fold<Use, Event>,
): Projection<Use, Event> {
  return {
    name,
    fold,
    indexes: ({ index, since = 0 }) => (index ? [{ index, score: since }] : []),
  };
}
