import { type UploadUse, uploadUseOf } from '../crypto-worker/upload-use.js';
import { foldOf } from '../fold.js';

export interface DeliveryUploadUse extends UploadUse {
  isEncrypted?: boolean;
}

/** The documents of the `goods-of-deliveries` read model. */
export const DELIVERY_UPLOAD_USE_FOLD = foldOf(
  'delivery',
  (use: DeliveryUploadUse | undefined = {}, event): DeliveryUploadUse => {
    switch (event.type) {
      case 'DeliveryCreated':
        return {
          ...uploadUseOf(event, event, event.createdAt),
          isEncrypted: event.encryption && true,
        };
      // An encrypted delivery has its own payload from here on.
      case 'DeliveryReady':
        return use.isEncrypted ? {} : use;
      case 'LinkClosed':
      case 'DeliveryExpired':
      case 'DeliveryRevoked':
      case 'DeliveryFailed':
        return {};
      case 'CallbackRequested':
      case 'DeliveryPreparing':
      case 'DeliveryEncrypting':
      case 'DownloadStarted':
      case 'DownloadAdvanced':
      case 'DownloadFinished':
      case 'DownloadAbandoned':
      case 'CopyDelivered':
      case 'LinkSuspended':
      case 'LinkResumed':
      case 'ItemCompleted':
      case 'ItemFailed':
      case 'ItemRetryRequested':
      case 'OrderSettled':
      case 'DeliveryDelivered':
      case 'GoodsShown':
      case 'DeliveryConfirmed':
      case 'WebhookRaised':
        return use;
    }
  },
);
