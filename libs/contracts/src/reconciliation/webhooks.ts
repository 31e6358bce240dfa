import type { WebhookMap } from '../webhook-types.js';

export const BOOKS_WEBHOOKS: WebhookMap<'books'> = {
  SettlementPreferencesChanged: null,
  DayOpened: null,
  DayClosed: 'settlement.completed',
  DayAdjusted: null,
  BalanceCorrected: null,
  RemittanceRecorded: null,
  WithdrawalReserved: null,
  WithdrawalReleased: null,
  WebhookRaised: null,
};

export const WITHDRAWAL_WEBHOOKS: WebhookMap<'withdrawal'> = {
  WithdrawalRequested: 'withdrawal.requested',
  WithdrawalPaid: 'withdrawal.paid',
  WithdrawalCancelled: 'withdrawal.cancelled',
  WebhookRaised: null,
};
