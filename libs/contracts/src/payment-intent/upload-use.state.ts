import { type UploadUse, uploadUseOf } from '../crypto-worker/upload-use.js';
import { foldOf } from '../fold.js';
import type { PaymentEvent } from './payment.state.js';

/** The stored document of crypto-worker's `goods-of-payments` read model. */
export interface PaymentUploadUse extends UploadUse {
  /** The upload that its service offered when the payment began. */
  goods?: string;
}

export const PAYMENT_UPLOAD_USE_FOLD = foldOf('payment', evolve);

/** Payments that have succeeded, whose delivery may not exist yet. */
export function paidIndex(goods: string): string {
  return `${goods}:paid`;
}

function evolve(use: PaymentUploadUse | undefined = {}, event: PaymentEvent): PaymentUploadUse {
  const { goods } = use;
  switch (event.type) {
    case 'PaymentCreated': {
      const created = uploadUseOf(event, event.fulfillment, event.createdAt);
      return { ...created, goods: created.index };
    }
    case 'PaymentSucceeded':
      return goods ? { index: paidIndex(goods), since: Date.parse(event.succeededAt) } : {};
    // It can still be paid late.
    case 'PaymentExpired':
    case 'PaymentFailed':
    case 'PaymentCancelled':
      return { goods };
    case 'RefundSucceeded':
      return event.full ? {} : use;
    case 'RefundRequested':
    case 'RefundFailed':
    case 'PaymentQrRenewed':
    case 'UnexpectedMoneyReported':
    case 'ChannelOrderEnded':
    case 'RefundPostponed':
    case 'RefundLeftToMerchant':
    case 'WebhookRaised':
      return use;
  }
}
