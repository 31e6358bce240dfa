import type { Message, Wording } from './english.js';

/** What an error code means to a buyer, if it means more than "try again". */
export function refusalMessage(code: string, words: Wording): Message | undefined {
  switch (code) {
    case 'invalid_link':
      return words.invalidLink;
    case 'preview_refused':
      return words.previewRefused;
    case 'delivery_expired':
      return words.deliveryExpired;
    case 'delivery_revoked':
      return words.revoked;
    case 'delivery_replaced':
      return words.replaced;
    case 'goods_deleted':
    case 'delivery_failed':
      return words.deliveryFailed;
    case 'delivery_already_consumed':
      return words.usedUp;
    case 'download_in_progress':
      return words.downloadingElsewhere;
    case 'goods_unavailable':
      return words.awaitingRepair;
    case 'merchant_suspended':
      return words.notSelling.suspended;
    case 'taken_down':
      return words.takenDown;
    default:
      return undefined;
  }
}

/** For a whole page that stands in place of an error. */
export function errorPageMessage(code: string, words: Wording): Message {
  const isWrongAddress = code === 'not_found' || code === 'invalid_request';
  return refusalMessage(code, words) ?? (isWrongAddress ? words.pageNotFound : words.pageFailed);
}
