import { sizeEntries } from '#libs/domain/quota';
import { existing, HOUR_MS, scopeKey } from '#libs/kernel';
import type { Projection } from '#libs/runtime/event-sourcing';
import {
  attachedBytes,
  type ConfirmationEvent,
  type Report,
  REPORTS_FOLD,
} from './confirmation.decider.js';

/** Only its index is read, for the merchant's storage usage. */
export const ATTACHMENTS: Projection<Report[], ConfirmationEvent> = {
  name: 'attachments',
  fold: REPORTS_FOLD,
  keepFinishedMs: HOUR_MS,
  indexes: (reports) =>
    sizeEntries(scopeKey(existing(reports[0])), 'attachments', attachedBytes(reports)),
  merchantOf: (reports) => existing(reports[0]).merchantId,
};
