import * as bill from '../generated/itpay/events/v1/bill_pb.js';
import * as books from '../generated/itpay/events/v1/books_pb.js';
import { WebhookRaisedSchema } from '../generated/itpay/events/v1/platform_pb.js';
import * as rates from '../generated/itpay/events/v1/rates_pb.js';
import * as repair from '../generated/itpay/events/v1/repair_pb.js';

export const RECONCILIATION_CATEGORIES = {
  rates: [rates.FxRatesPublishedSchema],
  books: [
    books.SettlementPreferencesChangedSchema,
    books.DayOpenedSchema,
    books.DayClosedSchema,
    books.DayAdjustedSchema,
    books.BalanceCorrectedSchema,
    books.RemittanceRecordedSchema,
    books.WithdrawalReservedSchema,
    books.WithdrawalReleasedSchema,
    WebhookRaisedSchema,
  ],
  withdrawal: [
    books.WithdrawalRequestedSchema,
    books.WithdrawalPaidSchema,
    books.WithdrawalCancelledSchema,
    WebhookRaisedSchema,
  ],
  bill: [
    bill.BillOpenedSchema,
    bill.BillFetchRequestedSchema,
    bill.BillFetchTriedSchema,
    bill.BillImportedSchema,
    bill.BillMatchRequestedSchema,
    bill.BillMatchedSchema,
    repair.ProblemDismissedSchema,
  ],
};

export const RECONCILIATION_WEBHOOK_TYPES = [
  'settlement.completed',
  'withdrawal.requested',
  'withdrawal.paid',
  'withdrawal.cancelled',
] as const;
